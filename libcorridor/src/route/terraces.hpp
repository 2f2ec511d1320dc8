#pragma once

#include "grid/cached_raster.hpp"
#include "route/design.hpp"

#include <optional>
#include <span>

namespace corridor {

// A DEM that is stored in whole units makes terraces of a gentle slope, with a steep step between
// each two.

struct HeightUnit {
    double metres = 1;
    const char* name = "metres";
};

/// The unit, if the heights round some cells look like such terraces. They may have been
/// interpolated from a coarser DEM.
std::optional<HeightUnit> terraces_along(std::span<const Cell> cells, const CachedRaster& heights);

/// The gentlest grade, up or down and in percent, beyond which a design bars the way.
double gentlest_limit(const Design& design);

/// The ground that may have been rounded to `heights`: smoothed over so many columns and rows,
/// but never more than half a unit from them.
RasterSourcePtr without_terraces(CachedRasterPtr heights, const HeightUnit& unit, int radius);

} // namespace corridor
