#include "stats/distance_apart.hpp"

#include "plane/capsule.hpp"

// GEOS's Hausdorff distance compares every vertex with every segment, ignores the points between
// vertices, and knows nothing of cells whose size changes from row to row.

namespace corridor {
namespace {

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

} // namespace

double greatest_distance_apart(const Line& a, const Line& b, const Grid& grid) {
    return Farthest(a, grid, Farthest(b, grid, 0).of(a)).of(b);
}

} // namespace corridor
