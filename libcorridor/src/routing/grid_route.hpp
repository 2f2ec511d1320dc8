#pragma once

#include "search/model/objective.hpp"
#include "search/tiled/cheapest.hpp"

namespace corridor {

/// The cheapest route on the grid through `stops`, in order, within all the objective's limits. Of
/// those that tie across free ground, it is the shortest. Warns where the result is not certain to
/// be the cheapest.
std::optional<Path> grid_route(const Objective& objective, std::span<const Region> stops,
                               const SearchOptions& options, const Context& context);

} // namespace corridor
