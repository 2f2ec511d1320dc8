#pragma once

#include "base/context.hpp"
#include "grid/raster_source.hpp"

namespace corridor {

enum class Sampling {
    nearest,  ///< the source cell under each centre
    bilinear, ///< between source centres, and void where the cell under the centre is
    greatest  ///< of the cell under each centre and those whose centres lie in the cell
};

/// Whether the cells of `grid` are those of `source`, or continue them.
bool shares_cells(const Grid& source, const Grid& grid);

/// `source` as seen on `grid`, reprojected if need be. Ground beyond the source has no value.
/// `name` is the source's, for messages.
RasterSourcePtr resample(RasterSourcePtr source, const Grid& grid, Sampling sampling,
                         const Context& context, const std::string& name);

} // namespace corridor
