#pragma once

#include "grid/cached_raster.hpp"
#include "io/raster/raster_reader.hpp"
#include "io/vector/vector_writer.hpp"

namespace corridor {

/// A raster, limited to a corridor unless that path is empty.
CachedRasterPtr open_surface(const Context& context, const RasterRequest& raster,
                             const std::string& corridor);

/// The layer `corridor`, of one feature in map coordinates.
Layer corridor_layer(Shape outline);

/// 1 in the region, and 0 elsewhere.
RasterSourcePtr mask_of(const Region& region, const Grid& grid);

} // namespace corridor
