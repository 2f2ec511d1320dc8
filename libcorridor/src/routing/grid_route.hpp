#pragma once

#include "search/turns/heading_search.hpp"

namespace corridor {

/// The cheapest route on the grid through `stops`, in order, within all the objective's limits. Of
/// those that tie across free ground, it is the shortest. Warns where the result is not certain to
/// be the cheapest.
HeadingResult grid_route(const Objective& objective, std::span<const Region> stops,
                         const SearchOptions& options, const Context& context);

/// Where a few huge steps hide the rest of a route in their rounding, an objective in which they
/// still outweigh it many times but no longer do. Their order is kept.
std::optional<Objective> with_huge_costs_lowered(const Objective& objective, const Path& route);

} // namespace corridor
