#pragma once

#include "grid/grid.hpp"

namespace corridor {

/// The square metres that two lines, in pixel coordinates, enclose once their starts are joined
/// and their ends are. Where the lines cross, the ground on both sides counts.
double area_between(const Line& a, const Line& b, const Grid& grid);

} // namespace corridor
