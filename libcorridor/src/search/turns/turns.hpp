#pragma once

#include "search/model/objective.hpp"

#include <array>

namespace corridor {

/// The moves that may follow one, a bit each, and what the turn into each move costs.
struct Turns {
    std::uint32_t allowed = 0;
    std::uint32_t cheapest = 0; ///< no other move turns into them for less
    std::array<double, 32> costs{};
};

/// For each move of the objective's model, on a row of the grid.
std::vector<Turns> turns_on_row(const Objective& objective, const BendCost& bend_cost, int row);

} // namespace corridor
