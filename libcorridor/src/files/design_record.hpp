#pragma once

#include "io/gdal/dataset.hpp"
#include "route/design.hpp"

namespace corridor {

/// For the metadata of a routes file: whatever is not the default.
Metadata design_metadata(const Design& design);

/// What the routes of a file were found under, as far as it says.
Design stated_design(const Context& context, const std::string& path);

} // namespace corridor
