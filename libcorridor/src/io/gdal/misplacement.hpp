#pragma once

#include "grid/grid.hpp"

namespace corridor {

/// The usual reasons for coordinates to miss a grid.
enum class Misplacement {
    unknown,
    swapped,  ///< latitude or northing came first
    degrees,  ///< where projected coordinates were wanted
    projected ///< where degrees were wanted
};

/// Whether any of `extent`, which is in `crs` or else in the grid's, lies on the grid.
bool meets_grid(const Box& extent, const std::string& crs, const Grid& grid);

/// Why `extent` misses the grid, if it does. It is said to be in `crs`, or else in the grid's.
Misplacement diagnose_miss(const Box& extent, const std::string& crs, const Grid& grid);

/// The cause and the remedy, for a map layer.
const char* layer_advice(Misplacement cause);

} // namespace corridor
