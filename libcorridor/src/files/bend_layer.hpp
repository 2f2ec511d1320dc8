#pragma once

#include "io/vector/vector_writer.hpp"
#include "route/route_set.hpp"

namespace corridor {

/// The layer `bends`: a point for each bend of each route, with its chainage and deflection, and
/// its class, cost and arc where the design has such.
Layer bend_layer(const RouteSet& set);

} // namespace corridor
