#pragma once

#include "io/gdal/gdal.hpp"

namespace corridor {

/// Stores `qml` for a layer in a GeoPackage's `layer_styles` table, in place of our earlier style
/// for it. It becomes the default unless the user has saved one. Returns whether that succeeded.
bool store_style(GDALDatasetH dataset, OGRLayerH layer, const std::string& qml);

} // namespace corridor
