#include "search/turns/heading_graph.hpp"

#include "base/invariant.hpp"
#include "route/path.hpp"

#include <bit>
#include <utility>

namespace corridor {

bool HeadingGraph::Entry::operator<(const Entry& other) const {
    const auto order = [](const Entry& entry) {
        return std::tuple(entry.estimate, key_of(entry.state.cell), entry.state.stage,
                          entry.state.move);
    };
    return order(other) < order(*this);
}

HeadingGraph::HeadingGraph(const Problem& problem)
    : m_problem(problem), m_grid(problem.objective.grid()),
      m_moves(moves_for(problem.objective.model().neighbours)),
      m_tiling(m_grid, reach_for(problem.objective.model().neighbours)),
      m_scratch(problem.objective.model(), Direction::forward), m_weights(m_tiling.all().size()),
      m_blocks(problem.stops.size()) {}

bool HeadingGraph::overflowed() const {
    return m_block_count * tile_cells * m_moves.size() > m_problem.most_states;
}

std::size_t HeadingGraph::place(Cell cell) {
    return tile_offset({cell.x % tile_side, cell.y % tile_side});
}

HeadingGraph::Block& HeadingGraph::block(const State& state) {
    const Window indices = m_grid.window().blocks(tile_side);
    const Cell index{state.cell.x / tile_side, state.cell.y / tile_side};
    m_blocks[state.stage].resize(indices.size());
    std::unique_ptr<Block>& slot = m_blocks[state.stage][indices.offset(index)];
    if (!slot) {
        const std::size_t states = tile_cells * m_moves.size();
        slot = std::make_unique<Block>(Block{allocate_page(states * sizeof(Label)),
                                             std::vector<double>(tile_cells),
                                             std::vector<std::uint32_t>(tile_cells)});
        std::fill_n(static_cast<Label*>(slot->labels.get()), states,
                    Label{infinity, 0, 0, no_move, false});
        if (state.stage < m_problem.onward.size()) {
            m_problem.onward[state.stage]->source()->read_padded(Window::of_block(index, tile_side),
                                                                 {slot->onward.data(), tile_side});
        }
        ++m_block_count;
    }
    return *slot;
}

HeadingGraph::Label& HeadingGraph::label(const State& state) {
    return static_cast<Label*>(
        block(state).labels.get())[place(state.cell) * m_moves.size() + state.move];
}

HeadingGraph::State HeadingGraph::before(const State& state) {
    const Label& reached = label(state);
    const Cell move = m_moves[state.move];
    const auto steps = static_cast<int>(reached.steps);
    return {state.cell - Cell{move.x * steps, move.y * steps}, reached.stage_before,
            reached.move_before};
}

double HeadingGraph::estimate(const State& state, double total) {
    const double least =
        m_problem.totals != nullptr ? m_problem.totals->at(state.cell, state.stage, state.move) : 0;
    if (least == infinity) {
        return infinity;
    }
    // The totals are asked first, so that no block is made for a state that they rule out.
    const double onward = total + least > m_problem.ceiling
                              ? infinity
                              : std::max(block(state).onward[place(state.cell)], least);
    if (onward == infinity || total + onward > m_problem.ceiling) {
        m_met_ceiling = true;
        return infinity;
    }
    return onward;
}

double HeadingGraph::weight(Cell from, std::size_t move) {
    const Cell to = from + m_moves[move];
    if (!m_grid.contains(to)) {
        return infinity;
    }
    const Cell index = m_tiling.owner({std::min(from.x, to.x), std::min(from.y, to.y)});
    Page& page = m_weights[m_tiling.all().offset(index)];
    if (!page) {
        m_scratch.load(m_tiling.origin(index));
        page = allocate_page(m_moves.size() * tile_cells * sizeof(double));
        for (std::size_t one = 0; one < m_moves.size(); ++one) {
            std::copy_n(m_scratch.of(one), tile_cells,
                        static_cast<double*>(page.get()) + one * tile_cells);
        }
    }
    return static_cast<const double*>(
        page.get())[move * tile_cells + m_tiling.cells(index).offset(to)];
}

std::uint16_t HeadingGraph::stage_at(Cell cell, std::uint16_t stage) const {
    while (stage + 2U < m_problem.stops.size() && m_problem.stops[stage + 1U].contains(cell)) {
        ++stage;
    }
    return stage;
}

const Turns& HeadingGraph::turns_after(const State& state) {
    std::vector<Turns>& turns = m_turns[m_grid.has_one_scale() ? 0 : state.cell.y];
    if (turns.empty()) {
        turns = turns_on_row(m_problem.objective, m_problem.bend_cost, state.cell.y);
    }
    return turns[state.move];
}

std::uint32_t HeadingGraph::turns_from(const State& state) {
    // Any place that has been passed will do, since a later one may be passed again on the way out.
    const auto passed = m_problem.stops.subspan(1, state.stage);
    const bool may_double_back =
        m_problem.objective.design().sharpest_turn() >= 180 &&
        std::any_of(passed.begin(), passed.end(),
                    [&](const Region& place) { return place.contains(state.cell); });
    return turns_after(state).allowed | (may_double_back ? 1U << (state.move ^ 1U) : 0);
}

bool HeadingGraph::meets_itself(const State& from, const State& to) {
    bool spans_a_place = to.stage > from.stage;
    std::size_t steps = 0;
    for (State at = from; at.move != no_move && steps < m_problem.memory;) {
        const State earlier = before(at);
        spans_a_place = spans_a_place || earlier.stage < at.stage ||
                        (at.stage > 0 && m_problem.stops[at.stage].contains(at.cell));
        if (steps > 0 ? legs_meet(earlier.cell, at.cell, from.cell, to.cell)
                      : to.move == (from.move ^ 1U)) {
            if (!spans_a_place) {
                return true;
            }
            Path path = path_to(from);
            while (path.back() != to.cell) {
                path.push_back(path.back() + m_moves[to.move]);
            }
            return loop_between_stops(path, m_problem.stops.first(to.stage + 2U)).has_value();
        }
        steps += label(at).steps;
        at = earlier;
    }
    return false;
}

/// Runs straight on from a state for at least one step and `least_length` metres.
void HeadingGraph::extend(const State& from, double total, std::size_t move, double least_length) {
    State to{from.cell, from.stage, static_cast<std::uint8_t>(move)};
    std::uint32_t steps = 0;
    for (double length = 0; steps == 0 || length < least_length * (1 - limit_tolerance / 2);
         ++steps) {
        total += weight(to.cell, move);
        if (total == infinity) {
            return;
        }
        length += m_grid.distance(centre_of(to.cell), centre_of(to.cell + m_moves[move]));
        to.cell = to.cell + m_moves[move];
        to.stage = stage_at(to.cell, to.stage);
    }
    const double onward = estimate(to, total);
    if (onward == infinity) {
        return;
    }
    Label& reached = label(to);
    if (total < reached.total && !reached.settled && !meets_itself(from, to)) {
        // The estimate is consistent, which is why a settled state is final.
        CORRIDOR_ASSERT(from.move == no_move ||
                        total + onward >=
                            (label(from).total + estimate(from, label(from).total)) * (1 - 1e-9));
        reached = {total, steps, from.stage, from.move, false};
        m_open.push({total + onward, to});
    }
}

void HeadingGraph::note_reached(const State& state) {
    const double onward = block(state).onward[place(state.cell)];
    if (onward < m_least_onward) {
        m_most_onward = std::max(m_most_onward, onward);
        m_least_onward = onward;
        m_nearest = state.cell;
        if (m_problem.progress && onward > 0) {
            // The states explored grow faster than the way that is covered.
            m_problem.progress(0.99 * std::pow(1 - onward / m_most_onward, 2));
        }
    }
}

Path HeadingGraph::path_to(State state) {
    Path path{state.cell};
    for (; state.move != no_move; state = before(state)) {
        for (std::uint32_t step = 0; step < label(state).steps; ++step) {
            path.push_back(path.back() - m_moves[state.move]);
        }
    }
    std::reverse(path.begin(), path.end());
    return path;
}

std::optional<Path> HeadingGraph::search() {
    const double min_leg = m_problem.objective.design().min_leg;
    const auto is_goal = [this](const State& state) {
        return state.stage + 2U == m_problem.stops.size() &&
               m_problem.stops.back().contains(state.cell);
    };
    std::optional<State> in_place;
    const Region& starts = m_problem.stops.front();
    starts.for_each_cell(starts.bounds(), [&](Cell cell) {
        const State start{cell, stage_at(cell, 0), no_move};
        m_nearest = m_nearest.value_or(cell);
        if (is_goal(start) && m_problem.objective.leg(cell, cell) < infinity) {
            in_place = start;
        }
        for (std::size_t move = 0; move < m_moves.size() && !overflowed(); ++move) {
            extend(start, 0, move, min_leg);
        }
    });
    if (in_place) {
        m_total = 0;
        return path_to(*in_place);
    }
    while (!m_open.empty() && !overflowed()) {
        const State state = m_open.top().state;
        m_open.pop();
        Label& reached = label(state);
        if (std::exchange(reached.settled, true)) {
            continue;
        }
        CORRIDOR_ASSERT(reached.total < infinity);
        if (is_goal(state)) {
            m_total = reached.total;
            return path_to(state);
        }
        note_reached(state);
        extend(state, reached.total, state.move, 0);
        // Where a cell's states share an estimate they come up cheapest first, so once one has
        // taken a turn for the least that it can cost, no other needs to.
        const Turns& usual = turns_after(state);
        const std::uint32_t allowed = turns_from(state);
        std::uint32_t& launched = block(state).launched[place(state.cell)];
        for (std::uint32_t turns = allowed & ~launched; turns != 0; turns &= turns - 1) {
            const int move = std::countr_zero(turns);
            extend(state, reached.total + usual.costs[move], move, min_leg);
        }
        launched |=
            m_problem.memory == 0 && m_problem.totals == nullptr ? allowed & usual.cheapest : 0;
        checkpoint();
    }
    return std::nullopt;
}

} // namespace corridor
