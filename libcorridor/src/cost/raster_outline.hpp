#pragma once

#include "grid/raster_source.hpp"

namespace corridor {

/// The cells of `grid` that have any part within `distance` metres of the outline of the cells of
/// `source` whose values are `picked`. Ground beyond the source has an infinite value.
Region cells_round_outline(const RasterSource& source, const std::function<bool(double)>& picked,
                           double distance, const Grid& grid);

} // namespace corridor
