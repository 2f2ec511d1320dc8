#pragma once

#include "grid/grid.hpp"

namespace corridor {

/// The Hausdorff distance in ground metres: how far any point of either line, between its
/// vertices too, lies from the other line.
double greatest_distance_apart(const Line& a, const Line& b, const Grid& grid);

} // namespace corridor
