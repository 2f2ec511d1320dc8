#pragma once

#include "base/context.hpp"
#include "io/cad/cad_routes.hpp"

namespace corridor {

/// The alignment called `wanted`, or all of them for "" or "routes". Throws DataError.
CadRoutes read_landxml(const Context& context, const std::string& path, const std::string& wanted);

} // namespace corridor
