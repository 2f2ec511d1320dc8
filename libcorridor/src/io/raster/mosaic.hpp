#pragma once

#include "base/context.hpp"
#include "grid/grid.hpp"
#include "io/raster/raster_reader.hpp"

// Tiles as one raster. A VRT would leave out those of another type, and misread those of another
// scale or unit; here each is decoded by itself.

namespace corridor {

struct RasterTile {
    std::string path;
    Grid grid;
};

/// The grid of the finest tile, extended over all of them. `name` is the folder's.
Grid mosaic_grid(const Context& context, const std::vector<RasterTile>& tiles,
                 const std::string& name);

using TileOpener = std::function<RasterSourcePtr(const RasterTile&)>;

/// Ground between the tiles has no value. Where several have one, the finest counts, and then the
/// first. Tiles are opened when they are first read, and only some stay open.
RasterSourcePtr mosaic_of(const Context& context, std::vector<RasterTile> tiles,
                          const RasterRequest& request, TileOpener open);

} // namespace corridor
