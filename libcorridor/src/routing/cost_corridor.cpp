#include "routing/cost_corridor.hpp"

#include "search/tiled/step_weights.hpp"
#include "search/tiled/totals.hpp"

#include <fmt/core.h>
#include <mutex>

namespace corridor {
namespace {

/// Gathers what steps need besides the cells that they start and end in.
class Margins {
  public:
    Margins(const Objective& objective, const Region& core)
        : m_objective(objective), m_core(core) {}

    void add_cell(Cell cell) {
        if (!m_core.contains(cell)) {
            m_cells.add(cell);
        }
    }

    void add_corner(Cell one, Cell other) {
        const CachedRaster& surface = m_objective.surface();
        const Corners rule = m_objective.settings().pricing.corners;
        if (rule == Corners::both) {
            add_cell(one);
            add_cell(other);
        } else if (rule == Corners::one && !m_core.contains(one) && !m_core.contains(other)) {
            add_cell(std::pair(surface.at(one), key_of(one)) <
                             std::pair(surface.at(other), key_of(other))
                         ? one
                         : other);
        }
    }

    void add_steps(const Window& cells, const BothWays& waves, double ceiling) {
        const std::vector<double> behind = waves.totals[0]->values(cells);
        const std::vector<double> ahead = waves.totals[1]->values(cells);
        StepWeights weights(m_objective.model(), Direction::forward);
        weights.load(cells.origin());
        const auto moves = moves_for(m_objective.model().neighbours);
        constexpr std::size_t first_diagonal = 4;
        for (std::size_t move = first_diagonal; move < moves.size(); ++move) {
            const Stencil stencil(moves[move]);
            for_each_cell(step_ends(moves[move]), [&](Cell end) {
                const std::size_t at = tile_offset(end);
                if (behind[tile_offset(end - moves[move])] + weights.of(move)[at] + ahead[at] <=
                    ceiling) {
                    add_step(cells.origin() + end - moves[move], stencil);
                }
            });
        }
    }

    /// It may have been found under a stricter rule for corners, so it is given both sides of each.
    void add_line(const Line& line) {
        std::optional<Cell> last;
        price_line(
            m_objective.surface(), line, m_objective.settings().pricing, [&](const Piece& piece) {
                add_cell(piece.cell);
                if (last && last->x != piece.cell.x && last->y != piece.cell.y) {
                    for (const Cell side : {Cell{last->x, piece.cell.y}, {piece.cell.x, last->y}}) {
                        if (m_objective.surface().passable(side)) {
                            add_cell(side);
                        }
                    }
                }
                last = piece.cell;
            });
    }

    Region cells() { return m_cells.build(); }

  private:
    void add_step(Cell from, const Stencil& stencil) {
        for (const Stencil::Share& piece : stencil.pieces) {
            add_cell(from + piece.cell);
        }
        for (const auto& [one, other] : stencil.corners) {
            add_corner(from + one, from + other);
        }
    }

    const Objective& m_objective;
    const Region& m_core;
    Region::Builder m_cells;
};

bool covers(const Region& region, const Window& window) {
    bool whole = true;
    region.for_each_gap(window, [&](int, Span gap) { whole = whole && gap.left >= gap.right; });
    return whole;
}

} // namespace

std::string Margin::text() const {
    return share ? fmt::format("{:g}%", 100 * *share) : fmt::format("{:.10g}", cost);
}

std::vector<Route> routes_to_hold(const Objective& objective, const RouteSet& set, double optimum,
                                  const Margin& margin, const Context& context) {
    const Design& design = objective.design();
    if (set.design.grade_table && !design.grade_table) {
        context.warn(set.name + " was found with --grade-table, and this corridor is made without. "
                                "Give that, and --dem.");
    }
    std::vector<Route> held;
    for (const Route& route : set.routes) {
        const std::string name = fmt::format("{}: route {}", set.name, route.id);
        if (const auto obstacle =
                price_line(objective.surface(), route.line, objective.settings().pricing)
                    .obstacle) {
            context.warn(fmt::format("{} {}, so only its ends are used.", name,
                                     describe(*obstacle, objective.grid())));
            continue;
        }
        double total = 0;
        for (std::size_t at = 1; at < route.line.size(); ++at) {
            total += objective.leg(Leg{route.line[at - 1], route.line[at]});
        }
        if (total == infinity) {
            context.warn(fmt::format(
                "{} {}. The corridor holds its own cells too.", name,
                !design.grade_table      ? "crosses a line at less than its min_angle"
                : design.crossings.lines ? "breaks a min_angle, or has a grade beyond --grade-table"
                                         : "has a grade beyond --grade-table"));
        } else if (total > margin.over(optimum) * (1 + limit_tolerance)) {
            context.warn(fmt::format("{} costs {:.10g}, which is not within {} of the optimum. The "
                                     "corridor holds its own cells too.",
                                     name, total, margin.text()));
        }
        held.push_back(route);
    }
    return held;
}

Region cost_corridor(const Objective& objective, const Region& from, const Region& to,
                     double ceiling, const std::vector<Route>& held, const Context& context) {
    // The two sums along the optimal route itself differ from the optimum by rounding.
    ceiling *= 1 + 1e-11;
    const BothWays waves(objective.model(), from, to, ceiling, context);
    const Region core =
        region_where(*waves.through, context, [ceiling](double total) { return total <= ceiling; });

    const Tiling tiling(objective.grid(), reach_for(objective.model().neighbours));
    std::vector<Window> at_edge;
    for_each_cell(tiling.holding(core.bounds()), [&](Cell index) {
        if (const Window cells = tiling.cells(index); core.meets(cells) && !covers(core, cells)) {
            at_edge.push_back(cells);
        }
    });
    Region::Builder all;
    all.add(core);
    std::mutex mutex;
    parallel_for(at_edge.size(), context.threads(), [&](std::size_t index) {
        Margins margins(objective, core);
        margins.add_steps(at_edge[index], waves, ceiling);
        const std::scoped_lock lock(mutex);
        all.add(margins.cells());
    });
    Margins margins(objective, core);
    for (const Route& route : held) {
        margins.add_line(route.line);
    }
    all.add(margins.cells());
    return all.build();
}

} // namespace corridor
