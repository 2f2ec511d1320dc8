#pragma once

#include "route/route_set.hpp"
#include "routing/best_route.hpp"

namespace corridor {

/// Gives a path its cost and, where that is not what was minimised, its objective.
Route priced_route(const Objective& objective, const Path& path, const BendCost& bend_cost,
                   const std::string& method, int threads = 1);

/// Routes with the grid, the pricing and the design that they were found under.
RouteSet route_set_of(const Objective& objective, std::vector<Route> routes);

/// The cost that stretch is measured against: the least on the grid between the first stop and the
/// last, without the design or via places. Where there are none, that is `best_cost`, if given.
double plain_optimum(const Objective& objective, std::span<const Region> stops,
                     std::optional<double> best_cost, int threads);

/// Prices the best route, and gives it its stretch.
Route finished_route(const Objective& objective, const BestRoute& best,
                     std::span<const Region> stops, int threads);

/// The best route through `stops`, which must outlive it: on the grid, or else an alignment, which
/// is no worse than those `known`.
BestRoute best_route(const Objective& objective, std::span<const Region> stops,
                     const SearchOptions& options, const Context& context,
                     std::span<const Path> known = {});

/// `best_route` on the context's threads. Where there is none, it throws NoRouteError, which says
/// why.
BestRoute required_route(const Objective& objective, std::span<const Region> stops, double max_cost,
                         const Context& context, std::span<const Path> known = {});

/// The cost-blind route of fewest steps, and the shortest of those. Throws NoRouteError.
Route fewest_steps_route(const Objective& objective, const Region& from, const Region& to,
                         const Context& context);

} // namespace corridor
