#pragma once

#include "base/context.hpp"
#include "io/cad/cad_routes.hpp"

namespace corridor {

/// The routes that we wrote into a drawing, with the arcs and fields that GDAL would lose. Nothing
/// if it has none, or if it has other things too and `wants_routes` is false. `name` is for
/// messages.
std::optional<CadRoutes> read_drawn_routes(const Context& context, const std::string& path,
                                           const std::string& name, bool wants_routes);

} // namespace corridor
