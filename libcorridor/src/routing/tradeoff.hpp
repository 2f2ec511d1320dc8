#pragma once

#include "route/route.hpp"
#include "search/model/objective.hpp"

namespace corridor {

/// The supported Pareto routes between the objective's costs and `other`, on the same grid: each is
/// the cheapest for some weighted sum of the two. A cell that either bars is barred. If there are
/// more than `most`, those that fill the widest gaps are kept. Throws NoRouteError.
std::vector<Route> tradeoff_routes(const Objective& objective, const RasterSourcePtr& other,
                                   std::span<const Region> stops, std::size_t most,
                                   const Context& context);

} // namespace corridor
