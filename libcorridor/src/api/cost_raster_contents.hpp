#pragma once

#include "grid/cached_raster.hpp"

#include <corridor/io/cost_raster.hpp>

namespace corridor {

struct CostRaster::Contents {
    Context context{available_threads()};
    CachedRasterPtr surface;

    /// The cells of two points, as the ends of a route.
    std::vector<Region> ends(Point from, Point to) const;
};

} // namespace corridor
