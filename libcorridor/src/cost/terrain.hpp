#pragma once

#include "cost/recipe.hpp"
#include "grid/raster_source.hpp"

namespace corridor {

/// `costs` with the elevation weight and base that it leaves open chosen from `heights`.
TerrainCosts with_elevation_defaults(TerrainCosts costs, const RasterSource& heights,
                                     const Context& context);

/// Slopes in degrees, row by row, by Horn's method as in gdaldem. `heights` covers `window` and
/// one cell round it. Beside a void or an edge, differences are taken from the other side.
std::vector<double> slopes_of(const std::vector<double>& heights, const Window& window,
                              const Grid& grid);

} // namespace corridor
