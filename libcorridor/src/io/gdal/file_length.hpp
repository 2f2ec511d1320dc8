#pragma once

#include <gdal.h>

#include <string>

namespace corridor {

/// Refuses a dataset that is shorter than its header says, in the formats whose drivers would read
/// the missing part as zeros: GeoPackage and other SQLite files, classic netCDF, ENVI and PCRaster.
/// `path` is its main file.
void check_length(GDALDatasetH dataset, const std::string& path, const std::string& name);

} // namespace corridor
