#pragma once

#include "io/vector/vector_writer.hpp"

namespace corridor {

/// The layer with the fields that name each placemark, and set it at its heights or on the ground.
Layer as_placemarks(Layer layer);

/// The plainer of GDAL's two drivers writes those fields as data. This is its text with them as the
/// elements that they stand for.
std::string with_looks_as_elements(const std::string& kml);

/// OGR's style string for one of a layer's features.
std::string placemark_style(const Layer& layer, std::size_t index);

} // namespace corridor
