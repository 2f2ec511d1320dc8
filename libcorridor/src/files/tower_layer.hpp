#pragma once

#include "base/context.hpp"
#include "route/route_set.hpp"

namespace corridor {

/// Gives the routes the towers of the file's layer `towers`, if it has one, since a planner may
/// have edited those.
void read_tower_layer(const Context& context, const std::string& path, RouteSet& set);

} // namespace corridor
