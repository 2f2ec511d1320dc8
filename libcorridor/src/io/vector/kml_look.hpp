#pragma once

#include "io/vector/vector_writer.hpp"

namespace corridor {

/// The layer with the fields that name each placemark, and set it at its heights or on the ground.
/// The plainer of GDAL's two drivers takes only the name.
Layer as_placemarks(Layer layer, bool is_libkml);

/// OGR's style string for one of a layer's features.
std::string placemark_style(const Layer& layer, std::size_t index);

} // namespace corridor
