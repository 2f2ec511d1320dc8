#pragma once

#include "grid/route.hpp"
#include "io/vector_writer.hpp"

namespace corridor {

/// The layer `bends`: a point for each bend of each route, with its chainage and deflection.
Layer bend_layer(const std::vector<Route>& routes, const Grid& grid);

} // namespace corridor
