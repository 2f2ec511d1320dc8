#pragma once

#include "io/gdal/dataset.hpp"
#include "route/design.hpp"

namespace corridor {

/// For the metadata of a routes file: whatever is not the default.
Metadata design_record(const Design& design);

/// Throws DataError, naming `file`, for an item that cannot be read.
Design recorded_design(const Metadata& metadata, const std::string& file);

} // namespace corridor
