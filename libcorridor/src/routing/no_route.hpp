#pragma once

#include "routing/best_route.hpp"

namespace corridor {

/// Why a search gave `failure` and no route through `stops`, and what to change. Finds out by
/// lifting one cause at a time.
std::string explain_no_route(const Objective& objective, std::span<const Region> stops,
                             const BestRoute& failure, double max_cost, const Context& context);

} // namespace corridor
