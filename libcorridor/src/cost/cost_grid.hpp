#pragma once

#include "cost/recipe.hpp"
#include "plane/shape.hpp"

#include <array>
#include <optional>
#include <string>

namespace corridor {

/// The side of a cell: in the CRS's unit, or on the ground if it was typed with a unit.
struct CellSide {
    double amount = 0;
    bool in_ground_metres = false;
};

/// What is asked of a cost raster's grid. The rest comes from `like`, or else from the DEM.
struct GridRequest {
    std::string like;
    std::optional<Box> extent; ///< in the grid's CRS
    std::optional<std::array<CellSide, 2>> resolution;
    std::string crs; ///< WKT
};

/// From "XMIN,YMIN,XMAX,YMAX". Throws UsageError.
Box parse_extent(std::string_view text);

/// From "30", "10,30" or "30m". Throws UsageError.
std::array<CellSide, 2> parse_resolution(std::string_view text);

/// Without `like` or a DEM, the extent and the resolution must be given, and the CRS is by default
/// that of the first rule's source.
Grid choose_grid(const Context& context, const GridRequest& request, const Recipe& recipe);

} // namespace corridor
