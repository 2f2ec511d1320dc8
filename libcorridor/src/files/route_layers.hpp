#pragma once

#include "io/vector/vector_writer.hpp"
#include "route/route_set.hpp"

namespace corridor {

/// The layer `bends`: a point for each bend of each route, with its chainage and deflection, and
/// its class, cost and arc where the design has such.
Layer bend_layer(const RouteSet& set);

/// The layer `nodes`, and `existing` if there is any, which lets a map show what the links tie in
/// to. They refer to the set, which must outlive them.
std::vector<Layer> network_layers(const RouteSet& network);

/// Reads those two layers, as far as the file has them.
void read_network_layers(const Context& context, const std::string& path, RouteSet& network);

} // namespace corridor
