#pragma once

#include "base/context.hpp"
#include "routing/place.hpp"

namespace corridor {

/// The cells of a raster that are neither 0 nor nodata, as a part for each value.
Place read_raster_place(const Context& context, const std::string& path,
                        const CachedRaster& surface);

} // namespace corridor
