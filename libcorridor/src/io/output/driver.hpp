#pragma once

#include "io/output/output.hpp"

namespace corridor {

inline constexpr const char* landxml_format = "LandXML";

enum class DataKind { raster, vector };

struct Driver {
    std::string name;
    std::string extension;
};

/// The GDAL driver that --of, or else the extension, picks: GeoTIFF or GeoPackage if neither
/// does. Throws UsageError if it cannot write that kind of data.
Driver choose_driver(const Output& output, DataKind kind);

/// Whether --of, or else the extension, asks for LandXML. Only routes can be written in it.
bool wants_landxml(const Output& output);

/// The user's, and those that keep the file readable by older software.
std::vector<std::string> creation_options(const Output& output, const Driver& driver);

/// Whether --of, or else the extension, picks a format that holds only rasters.
bool wants_raster(const Output& output);

/// What to try when the driver fails to write.
std::string write_remedy(const Driver& driver, DataKind kind);

} // namespace corridor
