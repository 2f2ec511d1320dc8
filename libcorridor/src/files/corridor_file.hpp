#pragma once

#include "grid/cached_raster.hpp"
#include "io/output/output.hpp"
#include "io/raster/raster_reader.hpp"

namespace corridor {

/// A raster, limited to a corridor unless that path is empty.
CachedRasterPtr open_surface(const Context& context, const RasterRequest& raster,
                             const std::string& corridor);

/// Stages the layer `corridor`: one feature for each shape, which is in map coordinates.
void write_corridor(Output& output, const std::string& crs, const std::vector<Shape>& shapes);

/// Stages a region as a mask or as the outlines of its cells, as the output's format asks.
void write_corridor(Output& output, const Grid& grid, const Region& region);

} // namespace corridor
