#pragma once

#include "routing/best_route.hpp"

namespace corridor {

/// Why a search gave `failure` and no route through `stops`, and what to change. Finds out by
/// lifting one cause at a time.
std::string explain_no_route(const Objective& objective, std::span<const Region> stops,
                             const BestRoute& failure, double max_cost, const Context& context);

/// Whether anything in a design can bar a way.
bool has_limits(const Design& design);

/// Where the limits stopped a search, and how far each would have to give. `unlimited` is the route
/// that there is without them.
std::string blame_limits(const Objective& objective, std::span<const Region> stops,
                         const BestRoute& failure, const Path& unlimited, const Context& context);

} // namespace corridor
