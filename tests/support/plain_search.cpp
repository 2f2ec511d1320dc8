#include "support/plain_search.hpp"

#include "support/plain_legs.hpp"

#include <queue>
#include <set>

namespace corridor::testing {
namespace {

class PlainSearch {
  public:
    explicit PlainSearch(const Draw& draw)
        : m_draw(draw), m_design(draw.settings.design), m_grid(draw.land.grid), m_legs(draw),
          m_moves(reference_moves(draw.settings.neighbours)),
          m_steps(draw.land.costs.size() * m_moves.size(), -1) {}

    double least() {
        for (const Cell cell : m_draw.stops.front()) {
            if (m_legs.may_stand_in(cell)) {
                m_open.push({0, 0, cell.x, cell.y, 0, -1});
            }
        }
        const bool minds_bends =
            m_draw.settings.design.limits_bends() || m_draw.settings.design.bend_cost.has_value();
        std::set<std::array<int, 5>> settled;
        while (!m_open.empty()) {
            const auto [total, leg, x, y, stage, heading] = m_open.top();
            m_open.pop();
            const Cell cell{x, y};
            const bool long_enough = heading < 0 || leg >= m_design.min_leg;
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
                const double turn = !bends || !minds_bends ? 0
                                    : long_enough
                                        ? turn_price(cell, stage, m_moves[heading], m_moves[move])
                                        : infinity;
                if (const double cost = turn < infinity ? step(cell, move) : infinity;
                    cost < infinity) {
                    const Cell next = cell + m_moves[move];
                    m_open.push(
                        {total + cost + turn,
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

    double turn_price(Cell cell, int stage, Cell before, Cell after) const {
        return before + after == Cell{} && !(stage > 0 && is_in(stage, cell))
                   ? infinity
                   : m_legs.turn_price(cell, before, after);
    }

    double step(Cell from, int move) {
        double& cost = m_steps[m_grid.window().offset(from) * m_moves.size() + move];
        if (cost < 0) {
            cost = m_legs.price(from, m_moves[move]);
        }
        return cost;
    }

    using State =
        std::tuple<double, double, int, int, int, int>; // total, leg, x, y, stage, heading

    const Draw& m_draw;
    const Design& m_design;
    const Grid& m_grid;
    PlainLegs m_legs;
    std::vector<Cell> m_moves;
    std::vector<double> m_steps;
    std::priority_queue<State, std::vector<State>, std::greater<>> m_open;
};

} // namespace

double plain_optimum(const Draw& draw) { return PlainSearch(draw).least(); }

} // namespace corridor::testing
