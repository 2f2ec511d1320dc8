#include "route/pinch.hpp"

#include "plane/capsule.hpp"
#include "plane/shape.hpp"
#include "route/chainage.hpp"
#include "route/overlap.hpp"
#include "route/strip_tree.hpp"

#include <algorithm>
#include <array>

namespace corridor {
namespace {

struct Square {
    Point centre;
    double half = 0; ///< of its side, in cells

    std::array<Square, 4> quarters() const {
        const double step = half / 2;
        return {{{centre + Point{-step, -step}, step},
                 {centre + Point{step, -step}, step},
                 {centre + Point{-step, step}, step},
                 {centre + Point{step, step}, step}}};
    }
};

struct Hit {
    Point centre;
    double radius = infinity; ///< the distance to the farthest route
    double chainage = 0;
};

/// The distance to the farthest route changes no faster than the place does. So its value at the
/// centre of a square bounds it in all of the square, and most squares need no closer look.
class PinchSearch {
  public:
    PinchSearch(std::span<const StripTree> routes, const PinchRule& rule, const Grid& grid,
                double plot, double reach)
        : m_routes(routes), m_rule(rule), m_grid(grid), m_plot(plot), m_reach(reach) {}

    /// Adds the best disc of each plot that has one.
    void survey(const Square& square, std::vector<Hit>& hits) const { // NOLINT(misc-no-recursion)
        for (const StripTree& route : m_routes) {
            if (route.nearest(square.centre, CellScale{}).first > m_reach + 1.5 * square.half) {
                return;
            }
        }
        if (2 * square.half > m_plot) {
            for (const Square& quarter : square.quarters()) {
                survey(quarter, hits);
            }
            return;
        }
        Hit best;
        refine(square, best);
        if (best.radius < infinity) {
            hits.push_back(best);
        }
    }

  private:
    void refine(const Square& square,
                Hit& best) const { // NOLINT(misc-no-recursion)
        const CellScale& scale = m_grid.scale(index_of(square.centre.y));
        const double corner = square.half * std::max(scale.length({1, 1}), scale.length({1, -1}));
        const double exemption = m_rule.exemption(square.centre, m_grid);
        const double good_enough = 0.02 * std::max(m_rule.radius, m_plot * m_grid.cell_size());
        const auto is_hopeless = [&](double farthest) {
            return exemption >= corner || std::max(farthest - corner, 0.0) >
                                              std::min(m_rule.radius, best.radius - good_enough);
        };
        double farthest = 0;
        for (const StripTree& route : m_routes) {
            farthest = std::max(farthest, route.nearest(square.centre, scale).first);
            if (is_hopeless(farthest)) {
                return;
            }
        }
        if (exemption < 0 && farthest <= m_rule.radius && farthest < best.radius) {
            best = {square.centre, farthest};
        }
        if (corner > m_rule.radius / 1000) {
            for (const Square& quarter : square.quarters()) {
                refine(quarter, best);
            }
        }
    }

    std::span<const StripTree> m_routes;
    const PinchRule& m_rule;
    const Grid& m_grid;
    double m_plot;  // the side of the squares that give one disc each, in cells
    double m_reach; // the most cells that the radius spans
};

std::vector<PinchPoint> stretches_of(std::vector<Hit> hits, double widest_gap, double spacing) {
    std::stable_sort(hits.begin(), hits.end(),
                     [](const Hit& a, const Hit& b) { return a.chainage < b.chainage; });
    std::vector<PinchPoint> points;
    for (auto first = hits.begin(); first != hits.end();) {
        auto end = first + 1;
        while (end != hits.end() && end->chainage - end[-1].chainage <= widest_gap) {
            ++end;
        }
        const auto by_radius = [](const Hit& a, const Hit& b) { return a.radius < b.radius; };
        const Hit& best = *std::min_element(first, end, by_radius);
        PinchPoint& point = points.emplace_back(
            PinchPoint{best.centre, best.chainage, best.radius, first->chainage, end[-1].chainage});
        const auto part_of = [&](const Hit& hit) {
            return std::lround((hit.chainage - best.chainage) / spacing);
        };
        while (first != end) {
            const auto next = std::find_if(
                first, end, [&](const Hit& hit) { return part_of(hit) != part_of(*first); });
            point.axis.push_back(std::min_element(first, next, by_radius)->centre);
            first = next;
        }
    }
    return points;
}

} // namespace

PinchRule PinchRule::along(const Line& first, std::span<const Point> vias, double radius) {
    PinchRule rule{radius, {{first.front(), 3 * radius}, {first.back(), 3 * radius}}};
    for (const Point via : vias) {
        rule.exempt.push_back({via, 3 * radius});
    }
    return rule;
}

double PinchRule::exemption(Point place, const Grid& grid) const {
    double deepest = -infinity;
    for (const Disc& disc : exempt) {
        deepest = std::max(deepest, disc.radius - grid.distance(disc.centre, place));
    }
    return deepest;
}

std::vector<PinchPoint> pinch_points(std::span<const Line> lines, const PinchRule& rule,
                                     const Grid& grid) {
    std::vector<StripTree> routes;
    routes.reserve(lines.size());
    for (const Line& line : lines) {
        routes.emplace_back(vertices_of(line));
    }
    const Chainage chainage(vertices_of(lines.front()), grid);
    const Box box = bounds_of({lines.front(), {}, {}});
    const double reach = norm(as_point(grid.reach(
        rule.radius, Window::of(cell_at(box.least)).joined(Window::of(cell_at(box.greatest))))));
    constexpr double most_plots = 2000; // along the route
    const double plot_metres = std::max(rule.radius / 2, chainage.length() / most_plots);
    const double plot = plot_metres / grid.cell_size();

    Square whole{(box.least + box.greatest) * 0.5, plot / 2};
    while (whole.half < norm(box.greatest - box.least) / 2 + reach) {
        whole.half *= 2;
    }
    std::vector<Hit> hits;
    PinchSearch(routes, rule, grid, plot, reach).survey(whole, hits);
    for (Hit& hit : hits) {
        hit.chainage = chainage.nearest(hit.centre);
    }
    return stretches_of(std::move(hits), 3 * plot_metres, 4 * plot_metres);
}

} // namespace corridor
