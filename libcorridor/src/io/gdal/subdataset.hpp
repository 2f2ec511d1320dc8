#pragma once

#include "io/gdal/gdal.hpp"

// The rasters in a file that holds several: tables of a GeoPackage, netCDF variables, TIFF pages.

namespace corridor {

/// Whether the dataset has bands, or lists rasters that do.
bool holds_rasters(GDALDatasetH dataset);

/// The raster called `wanted` in `file`, which may be `file` itself; null if there is none.
/// `file` is used up only in that case.
Dataset find_raster(const Context& context, Dataset& file, const std::string& wanted);

/// The raster that `path` stands for, which may end in "|layername=NAME". It has a band.
Dataset open_raster_dataset(const Context& context, const std::string& path);

/// Whether `path` is a folder that is no raster format of its own, and so stands for its tiles.
bool is_tile_folder(const std::string& path);

} // namespace corridor
