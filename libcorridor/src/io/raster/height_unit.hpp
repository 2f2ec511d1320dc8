#pragma once

#include "base/context.hpp"
#include "io/gdal/gdal.hpp"

#include <optional>

namespace corridor {

/// What turns a band's values into heights in metres, and so is negative for depths. The unit is
/// `given`, or else that of the band, of the vertical CRS or of the tiles behind a VRT. Warns where
/// metres are a doubtful guess.
double metres_per_height_unit(GDALDatasetH dataset, int band, std::optional<double> given,
                              const Context& context, const std::string& name);

} // namespace corridor
