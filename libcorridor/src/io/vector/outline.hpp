#pragma once

#include "grid/grid.hpp"
#include "grid/region.hpp"

namespace corridor {

/// The outlines of a region's cells, in map coordinates. `name` is the output's, for messages.
Shape outline_of(const Region& region, const Grid& grid, const std::string& name);

} // namespace corridor
