#pragma once

#include "io/vector/vector_writer.hpp"
#include "route/route.hpp"

namespace corridor {

/// The layer `bends`: a point for each bend of each route, with its chainage and deflection.
Layer bend_layer(const std::vector<Route>& routes, const Grid& grid);

} // namespace corridor
