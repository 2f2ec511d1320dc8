#include "geos/enclosure.hpp"
#include "grid/grid.hpp"
#include "plane/capsule.hpp"
#include "route/overlap.hpp"
#include "stats/study.hpp"

#include <fmt/core.h>

namespace corridor {
namespace {

// GEOS's Hausdorff distance compares every vertex with every segment, ignores the points between
// vertices, and knows nothing of cells whose size changes from row to row.

/// Finds how far the points of other lines get from one line, by branch and bound.
class Farthest {
  public:
    Farthest(Line target, const Grid& grid, double at_least)
        : m_target(std::move(target)), m_grid(grid), m_greatest(at_least),
          m_tolerance(grid.cell_size() * 1e-6) {
        if (m_target.size() == 1) {
            m_target.push_back(m_target.front());
        }
        m_along.push_back(0);
        for (std::size_t index = 1; index < m_target.size(); ++index) {
            m_along.push_back(m_along.back() + norm(m_target[index] - m_target[index - 1]));
        }
    }

    double of(const Line& line) {
        // A coarse pass raises the bar early, so that most later searches stop at once.
        for (std::size_t index = 0; index < line.size(); index += line.size() / 32 + 1) {
            probe(line[index], 0);
        }
        Probe before = probe(line.front(), 0);
        for (std::size_t index = 1; index < line.size(); ++index) {
            const Probe after = probe(line[index], before.segment);
            search_between(before, after);
            before = after;
        }
        return m_greatest;
    }

  private:
    /// `segment` is the nearest to `point`, or else no farther than the greatest distance so far.
    struct Probe {
        Point point;
        std::size_t segment = 0;
        double distance = 0;
    };

    double distance_to(Point point, std::size_t segment) const {
        const CellScale& scale = m_grid.scale(index_of(point.y));
        return distance_to_segment(scale.metres(point - m_target[segment]),
                                   scale.metres(m_target[segment + 1] - m_target[segment]));
    }

    Probe probe(Point point, std::size_t likely) {
        const std::size_t count = m_target.size() - 1;
        Probe best{point, likely, distance_to(point, likely)};
        const CellScale& scale = m_grid.scale(index_of(point.y));
        const double most_per_cell = std::hypot(norm(scale.column), norm(scale.row));
        const auto scan = [&](std::size_t segment, std::size_t end) {
            while (segment < end && best.distance > m_greatest) {
                const double distance = distance_to(point, segment);
                if (distance < best.distance) {
                    best = {point, segment, distance};
                }
                // The line cannot come nearer faster than it travels.
                const double skip_to =
                    m_along[segment + 1] + (distance - best.distance) / most_per_cell;
                const auto next = std::upper_bound(m_along.begin(), m_along.end(), skip_to);
                segment =
                    std::max(segment + 2, static_cast<std::size_t>(next - m_along.begin())) - 1;
            }
        };
        scan(likely, count);
        scan(0, likely);
        m_greatest = std::max(m_greatest, best.distance);
        return best;
    }

    /// The distance to one segment is convex along another, so it is greatest at an end.
    void search_between(const Probe& a, const Probe& b) {
        const double bound = std::min(std::max(a.distance, distance_to(b.point, a.segment)),
                                      std::max(b.distance, distance_to(a.point, b.segment)));
        if (bound <= m_greatest + m_tolerance || norm(b.point - a.point) < 1e-6) {
            return;
        }
        const Probe middle = probe((a.point + b.point) * 0.5, a.segment);
        search_between(a, middle);
        search_between(middle, b);
    }

    Line m_target;
    const Grid& m_grid;
    std::vector<double> m_along; // in cells, at each vertex
    double m_greatest;
    double m_tolerance;
};

/// The Hausdorff distance in ground metres: how far any point of either line, between its
/// vertices too, lies from the other line.
double greatest_distance_apart(const Line& a, const Line& b, const Grid& grid) {
    return Farthest(a, grid, Farthest(b, grid, 0).of(a)).of(b);
}

constexpr std::size_t largest_compared_group = 200;

void list_comparisons(Study& study, const Context& context, const Group& group) {
    if (group.members.size() > largest_compared_group) {
        context.warn(fmt::format("overlaps are left out where there are more than {} routes of one "
                                 "pair_id. Pick some with ogr2ogr -where, or give --no-overlap.",
                                 largest_compared_group));
        return;
    }
    for (auto first = group.members.begin(); first != group.members.end(); ++first) {
        for (auto second = first + 1; second != group.members.end(); ++second) {
            study.comparisons.push_back({*first, *second});
        }
    }
}

} // namespace

void choose_separations(Study& study, std::optional<double> separation) {
    for (Group& group : study.groups) {
        std::optional<double> chosen = separation;
        for (const std::size_t member : group.members) {
            chosen = chosen ? chosen : study.routes[member].route.separation;
        }
        group.separation = chosen.value_or(default_separation(
            study.routes[group.members.front()].route.line, study.inputs.grid()));
    }
}

void add_comparisons(Study& study, const Context& context, std::size_t in_detail) {
    const Grid& grid = study.inputs.grid();
    for (const Group& group : study.groups) {
        list_comparisons(study, context, group);
    }
    std::vector<Line> corners(study.routes.size());
    std::vector<std::optional<Vicinity>> vicinities(study.routes.size());
    parallel_for(study.routes.size(), context.threads(), [&](std::size_t index) {
        const Group& group = study.groups[study.routes[index].group];
        if (group.members.size() > 1 && group.members.size() <= largest_compared_group) {
            corners[index] = vertices_of(study.routes[index].route.line);
            vicinities[index].emplace(corners[index], group.separation, grid);
        }
    });
    parallel_for(study.comparisons.size(), context, "comparing", [&](std::size_t index) {
        Comparison& comparison = study.comparisons[index];
        const Line& a = corners[comparison.first];
        const Line& b = corners[comparison.second];
        comparison.overlap = std::max(vicinities[comparison.first]->share_inside(b),
                                      vicinities[comparison.second]->share_inside(a));
        const auto& members = study.groups[study.routes[comparison.first].group].members;
        if ((in_detail >= members.size() || comparison.second < members[in_detail]) && a != b) {
            comparison.area = area_between(a, b, grid);
            comparison.distance = greatest_distance_apart(a, b, grid);
        }
    });
    for (const Comparison& comparison : study.comparisons) {
        for (const std::size_t index : {comparison.first, comparison.second}) {
            std::optional<double>& largest = study.routes[index].largest_overlap;
            largest = std::max(largest.value_or(0), comparison.overlap);
        }
    }
}

} // namespace corridor
