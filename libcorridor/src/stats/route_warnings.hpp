#pragma once

#include "route/route_set.hpp"

namespace corridor {

/// Warns of what a search cannot see in its own routes: steps that loop, and a limit on grade that
/// is kept on the grid but not on the cells of `dem`, which may be null.
void warn_of_hidden_faults(const RouteSet& set, bool are_legs, const RasterSourcePtr& dem,
                           const Context& context);

} // namespace corridor
