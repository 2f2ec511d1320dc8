#pragma once

#include "io/raster/raster_decoding.hpp"

// What is special about a raster of heights.

namespace corridor {

/// From the band's unit, or else the vertical CRS. Warns where metres are a doubtful guess.
double metres_per_height_unit(GDALRasterBandH band, const Grid& grid, const Context& context,
                              const std::string& name);

/// Warns if one of these heights in metres is probably an undeclared void, or is in feet.
void warn_of_odd_heights(std::span<const float> heights, const Decoding& decoding,
                         const Context& context, const std::string& name);
void warn_of_odd_heights(std::span<const double> heights, const Decoding& decoding,
                         const Context& context, const std::string& name);

} // namespace corridor
