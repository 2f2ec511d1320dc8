#pragma once

#include "io/cad/cad_routes.hpp"
#include "io/gdal/gdal.hpp"

namespace corridor {

/// A dataset in memory with the layer `routes`, whose fields are all text. Its coordinates are in
/// the file's unit, and its Z in metres. `name` is for messages.
Dataset dataset_of(const CadRoutes& file, const std::string& name);

} // namespace corridor
