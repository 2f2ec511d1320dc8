#pragma once

#include <corridor/grid/error.hpp>
#include <corridor/grid/point.hpp>
#include <corridor/io/cost_raster.hpp>

namespace corridor {

struct PricedRoute {
    Line line;           ///< through cell centres, in the raster's CRS
    double cost = 0;     ///< the integral of the raster along the line
    double length_m = 0; ///< on the ground
};

/// What corridor-dijkstra finds at its defaults, between two points in the raster's CRS. Throws
/// DataError for a point off passable ground, and NoRouteError.
PricedRoute cheapest_route(const CostRaster& costs, Point from, Point to);

} // namespace corridor
