#pragma once

#include "grid/raster_source.hpp"
#include "io/vector/vector_writer.hpp"

namespace corridor {

/// The QML with which QGIS draws one of our layers.
std::string layer_style(const Layer& layer);

/// Stages a cost raster as `write` does, and a colour ramp for QGIS beside it. `write` is given a
/// raster that samples the costs as they pass, so no block is worked out twice.
void write_with_ramp(Output& output, const RasterSource& costs,
                     const std::function<void(const RasterSource&)>& write);

} // namespace corridor
