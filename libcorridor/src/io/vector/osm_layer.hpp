#pragma once

#include "io/gdal/gdal.hpp"

namespace corridor {

/// Opens an OpenStreetMap file for one layer alone, since GDAL would otherwise hold the others'
/// features until it gives up. Each of `tags` that some feature of it has becomes a text field.
Dataset open_osm_layer(const std::string& path, const std::string& layer,
                       std::vector<std::string> tags, const MemoryFolder& folder);

} // namespace corridor
