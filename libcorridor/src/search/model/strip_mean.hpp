#pragma once

#include "grid/cached_raster.hpp"

namespace corridor {

/// Each passable cell of `surface` priced at the mean of the passable ground in the disc of
/// diameter `width` round its centre. `ground` is the same raster without any corridor.
CachedRasterPtr strip_mean(CachedRasterPtr surface, CachedRasterPtr ground, double width);

/// The cells that go into the mean of one, each with its share.
std::vector<std::pair<Cell, double>> strip_shares(const CachedRaster& ground, Cell cell,
                                                  double width);

} // namespace corridor
