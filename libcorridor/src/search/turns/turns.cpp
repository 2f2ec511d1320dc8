#include "search/turns/turns.hpp"

#include "route/path.hpp"
#include "search/model/stencil.hpp"

namespace corridor {

std::vector<Turns> turns_on_row(const Objective& objective, const BendCost& bend_cost, int row) {
    const auto moves = moves_for(objective.model().neighbours);
    const CellScale& scale = objective.grid().scale(row);
    std::vector<Turns> turns(moves.size());
    for (std::size_t to = 0; to < moves.size(); ++to) {
        const Point after = scale.metres(as_point(moves[to]));
        double least = infinity;
        for (std::size_t from = 0; from < moves.size(); ++from) {
            const Point before = scale.metres(as_point(moves[from]));
            turns[from].costs[to] = bend_cost.of(before, after);
            least = from != to ? std::min(least, turns[from].costs[to]) : least;
            if (to / 2 != from / 2 &&
                turn_is_within(before, after, objective.design().sharpest_turn())) {
                turns[from].allowed |= 1U << to;
            }
        }
        for (Turns& one : turns) {
            one.cheapest |= one.costs[to] <= least ? 1U << to : 0;
        }
    }
    return turns;
}

} // namespace corridor
