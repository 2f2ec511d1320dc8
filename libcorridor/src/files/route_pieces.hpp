#pragma once

#include "base/context.hpp"
#include "route/route_set.hpp"

// A GIS or a drawing often holds one line, or a network, as many features.
namespace corridor {

/// Where three of the lines end together, or one ends on the inside of another.
std::optional<Point> branching_point(std::span<const Line> lines);

/// Joins the routes that lie end to end, unless a search made them as routes of their own. If they
/// branch instead, the set becomes a network. Warns of either.
void join_pieces(RouteSet& set, const Context& context);

} // namespace corridor
