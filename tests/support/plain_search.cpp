#include "support/plain_search.hpp"

#include <numbers>
#include <queue>
#include <set>

namespace corridor::testing {
namespace {

/// The manual's disc, in 16 slices a row.
double strip_cost(const Draw& draw, Cell centre) {
    const CellScale& scale = draw.land.grid.scale(centre.y);
    const double radius = draw.settings.limits.row_width / 2;
    double sum = 0;
    double area = 0;
    for_each_cell(Window::of({}).grown({3, 3}), [&](Cell offset) {
        for (int slice = 0; slice < 16 && draw.land.at(centre + offset) < infinity; ++slice) {
            const double y = (offset.y - 0.5 + (slice + 0.5) / 16) * norm(scale.row);
            const double half =
                std::sqrt(std::max(radius * radius - y * y, 0.0)) / norm(scale.column);
            const double covered =
                std::max(std::min(half, offset.x + 0.5) - std::max(-half, offset.x - 0.5), 0.0);
            sum += covered * draw.land.at(centre + offset);
            area += covered;
        }
    });
    return sum / area;
}

class PlainSearch {
  public:
    explicit PlainSearch(const Draw& draw)
        : m_draw(draw), m_limits(draw.settings.limits), m_grid(draw.land.grid), m_ground(draw.land),
          m_moves(reference_moves(draw.settings.neighbours)),
          m_steps(m_ground.costs.size() * m_moves.size(), -1) {
        for_each_cell(m_grid.window(), [&](Cell cell) {
            double& cost = m_ground.costs[m_grid.window().offset(cell)];
            cost = !draw.is_open(cell)      ? infinity
                   : m_limits.row_width > 0 ? strip_cost(draw, cell)
                                            : cost;
        });
    }

    double least() {
        for (const Cell cell : m_draw.stops.front()) {
            if (m_draw.is_open(cell) && is_clear(cell, {}) &&
                (!m_draw.settings.minds_grade() || height(centre_of(cell)) < infinity)) {
                m_open.push({0, 0, cell.x, cell.y, 0, -1});
            }
        }
        const bool minds_bends =
            m_draw.settings.limits_bends() || m_draw.settings.bend_cost.value_or(0) > 0;
        std::set<std::array<int, 5>> settled;
        while (!m_open.empty()) {
            const auto [total, leg, x, y, stage, heading] = m_open.top();
            m_open.pop();
            const Cell cell{x, y};
            const bool long_enough = heading < 0 || leg >= m_limits.min_leg;
            if (!settled
                     .insert({x, y, stage, minds_bends ? heading : 0,
                              long_enough ? -1 : static_cast<int>(leg)})
                     .second) {
                continue;
            }
            if (is_in(stage + 1, cell)) {
                if (stage + 2 < std::ssize(m_draw.stops)) {
                    m_open.push({total, leg, x, y, stage + 1, heading});
                } else if (long_enough) {
                    return total;
                }
            }
            for (int move = 0; move < std::ssize(m_moves); ++move) {
                const bool bends = heading >= 0 && move != heading;
                if (bends && minds_bends &&
                    !(long_enough && may_turn(cell, stage, m_moves[heading], m_moves[move]))) {
                    continue;
                }
                if (const double cost = step(cell, move); cost < infinity) {
                    const Cell next = cell + m_moves[move];
                    m_open.push(
                        {total + cost + (bends ? m_draw.settings.bend_cost.value_or(0) : 0),
                         (bends ? 0 : leg) + m_grid.distance(centre_of(cell), centre_of(next)),
                         next.x, next.y, stage, move});
                }
            }
        }
        return infinity;
    }

  private:
    bool is_in(int stop, Cell cell) const {
        return std::count(m_draw.stops[stop].begin(), m_draw.stops[stop].end(), cell) > 0;
    }

    bool may_turn(Cell cell, int stage, Cell before, Cell after) const {
        if (before + after == Cell{}) {
            return m_limits.max_turn == 180 && stage > 0 && is_in(stage, cell);
        }
        const Point a = m_grid.scale(cell.y).metres(as_point(before));
        const Point b = m_grid.scale(cell.y).metres(as_point(after));
        return std::acos(dot(a, b) / norm(a) / norm(b)) * 180 / std::numbers::pi <=
               m_limits.max_turn;
    }

    double height(Point place) const {
        const auto at = [this](Cell cell) {
            return m_grid.contains(cell) ? m_draw.heights[m_grid.window().offset(cell)] : infinity;
        };
        double sum = 0;
        double weights = 0;
        for_each_cell(Window::of(cell_at(place)).grown({1, 1}), [&](Cell cell) {
            const Point away = place - centre_of(cell);
            if (const double weight =
                    std::max(1 - std::abs(away.x), 0.0) * std::max(1 - std::abs(away.y), 0.0);
                weight > 1e-9 && at(cell) < infinity) {
                sum += weight * at(cell);
                weights += weight;
            }
        });
        return at(cell_at(place)) < infinity ? sum / weights : infinity;
    }

    double grade_cost(Cell from, Cell move) const {
        const int count = std::max(std::abs(move.x), std::abs(move.y));
        double total = 0;
        for (int index = 0; index < count; ++index) {
            const Point a = centre_of(from) + as_point(move) * (1.0 * index / count);
            const Point b = centre_of(from) + as_point(move) * ((index + 1.0) / count);
            const double run = m_grid.distance(a, b);
            const double grade = 100 * std::abs(height(b) - height(a)) / run;
            total += grade < infinity && grade <= m_limits.max_grade
                         ? m_draw.settings.grade_cost * run * grade * grade / 100
                         : infinity;
        }
        return total;
    }

    /// The distance from a square is convex along a step, so its least can be narrowed down.
    bool is_clear(Cell from, Cell move) const {
        bool clear = true;
        const Window near =
            Window::of(from).joined(Window::of(from + move)).grown({2, 2}).clipped(m_grid.window());
        for_each_cell(m_limits.row_width > 0 ? near : Window{}, [&](Cell cell) {
            const auto gap = [&](double share) {
                const Point away = as_point(from - cell) + as_point(move) * share;
                return m_grid.scale(from.y).length(
                    {std::max(std::abs(away.x) - 0.5, 0.0), std::max(std::abs(away.y) - 0.5, 0.0)});
            };
            if (clear && m_draw.land.at(cell) == infinity) {
                double low = 0;
                double high = 1;
                while (high - low > 1e-6) {
                    const double third = (high - low) / 3;
                    gap(low + third) < gap(high - third) ? high -= third : low += third;
                }
                clear = gap(low) >= m_limits.row_width / 2;
            }
        });
        return clear;
    }

    double step(Cell from, int move) {
        double& cost = m_steps[m_grid.window().offset(from) * m_moves.size() + move];
        if (cost < 0) {
            cost = reference_step(m_ground, m_draw.settings.pricing, from, m_moves[move]);
            if (cost < infinity && m_draw.settings.minds_grade()) {
                cost += grade_cost(from, m_moves[move]);
            }
            cost = cost < infinity && is_clear(from, m_moves[move]) ? cost : infinity;
        }
        return cost;
    }

    using State =
        std::tuple<double, double, int, int, int, int>; // total, leg, x, y, stage, heading

    const Draw& m_draw;
    const Limits& m_limits;
    const Grid& m_grid;
    Landscape m_ground;
    std::vector<Cell> m_moves;
    std::vector<double> m_steps;
    std::priority_queue<State, std::vector<State>, std::greater<>> m_open;
};

} // namespace

double plain_optimum(const Draw& draw) { return PlainSearch(draw).least(); }

} // namespace corridor::testing
