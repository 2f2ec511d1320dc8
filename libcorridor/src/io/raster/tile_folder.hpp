#pragma once

#include "io/raster/mosaic.hpp"

namespace corridor {

/// The rasters in a folder and below it, by name: at least one, all with one CRS and one number of
/// bands. "|layername=NAME" after the folder applies to each. Notes them as inputs.
std::vector<RasterTile> find_tiles(const Context& context, const std::string& path);

} // namespace corridor
