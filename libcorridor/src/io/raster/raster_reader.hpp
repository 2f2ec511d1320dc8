#pragma once

#include "base/context.hpp"
#include "grid/raster_source.hpp"
#include "io/gdal/dataset.hpp"

#include <optional>

namespace corridor {

/// What a raster's values mean, which decides how they are checked and converted.
enum class Quantity {
    plain,
    cost,  ///< a negative cell is refused
    height ///< converted to metres; an undeclared void draws a warning
};

struct RasterRequest {
    std::string path; ///< a file or a folder of tiles; it may end in "|layername=NAME"
    Quantity quantity = Quantity::plain;
    int band = 0;                 ///< from 1; 0 is the only band that is not alpha
    std::vector<double> nodata{}; ///< more values to treat as missing, as stored or as scaled
    std::optional<double> metres_per_unit{}; ///< for heights, instead of what the file says
    Metadata* metadata = nullptr;            ///< if set, it is given the file's CORRIDOR_ items
};

/// The one place that reads a raster. Values come scaled, and infinite where they are nodata,
/// masked, transparent, NaN or infinite. Cells are read when asked for, so `context` must outlive
/// the result, and any read may throw.
RasterSourcePtr open_raster(const Context& context, const RasterRequest& request);

/// Where a raster's cells lie, whatever its bands.
Grid read_grid(const Context& context, const std::string& path);

} // namespace corridor
