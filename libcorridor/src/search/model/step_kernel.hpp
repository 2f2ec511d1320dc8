#pragma once

#include "route/price.hpp"
#include "search/model/tile_steps.hpp"

namespace corridor {

// Vector loops over the steps of a move that end in rows `top` to `bottom - 1` of a tile.

/// The most pieces, or samples, that a move has.
inline constexpr std::size_t most_pieces = 6;
using PieceValues = std::array<double, most_pieces>;

/// Sets each weight to the sum of its pieces' costs times `factors`. It is infinite where the step
/// is barred, or starts outside the tile. A piece without a factor only has to be passable.
void set_ground(const TileSteps& steps, int top, int bottom, const TileValues& costs,
                const PieceValues& factors, Corners corners);

struct GradePrice {
    double most_tens = infinity; ///< the steepest grade, in tens of per cent
    double cost = 0;

    double of(double rise, double run) const {
        // Written so that a void, which makes the rise infinite or NaN, fails the test.
        const double tens = rise * (10 / run);
        return std::abs(tens) <= most_tens ? cost * run * tens * tens : infinity;
    }
};

/// Adds the price of the grade from each sample to the next; `runs` are the metres between them.
void add_grades(const TileSteps& steps, int top, int bottom, const TileValues& heights,
                const PieceValues& runs, GradePrice price);

} // namespace corridor
