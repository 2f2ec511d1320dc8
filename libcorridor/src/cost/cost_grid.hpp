#pragma once

#include "cost/grid_request.hpp"
#include "cost/recipe.hpp"

namespace corridor {

/// Without `like` or a DEM, the extent and the resolution must be given, and the CRS is by default
/// that of the first rule's source.
Grid choose_grid(const Context& context, const GridRequest& request, const Recipe& recipe);

} // namespace corridor
