#pragma once

#include "grid/cached_raster.hpp"

namespace corridor {

/// Each passable cell of `surface` priced at the mean of the passable ground in the disc of
/// diameter `width` round its centre. `ground` is the same raster without any corridor.
CachedRasterPtr strip_mean(CachedRasterPtr surface, CachedRasterPtr ground, double width);

} // namespace corridor
