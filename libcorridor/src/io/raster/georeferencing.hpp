#pragma once

#include "grid/grid.hpp"
#include "io/gdal/gdal.hpp"

namespace corridor {

/// Where a raster's cells lie. `name` is for messages. It may have to open `dataset` anew.
Grid grid_of(const Context& context, Dataset& dataset, const std::string& name);

} // namespace corridor
