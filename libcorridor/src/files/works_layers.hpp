#pragma once

#include "facility/works.hpp"
#include "io/vector/vector_writer.hpp"
#include "route/route_set.hpp"

namespace corridor {

/// Of every kind of facility, so that an update can remove those of another.
inline constexpr std::array schedule_names{"stations", "structures", "earthworks",
                                           "towers",   "spans",      "pumps"};

/// The layer of some routes, with a field for each quantity of their works. It refers to them.
Layer with_quantities(Layer layer, const std::vector<Route>& routes);

/// A layer for each schedule of the routes' works, with the rows of them all. They refer to the
/// set.
std::vector<Layer> works_layers(const RouteSet& set);

} // namespace corridor
