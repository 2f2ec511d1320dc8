#pragma once

#include "route/route.hpp"
#include "routing/grid_route.hpp"
#include "search/model/objective.hpp"
#include "search/tiled/cheapest.hpp"

namespace corridor {

/// The cell at which a path first passes each of the stops between its ends.
Path cells_at_stops(const Path& path, std::span<const Region> stops);

/// A route as it is to be built: the grid route, straightened if the settings say so. What a bend
/// is worth is the settings' figure, or else `usual_bend_cost`, lowered if that would make the
/// route costlier than on the grid.
Path built_route(const Objective& objective, const Path& on_grid, double bend_cost,
                 const Path& pinned = {});

/// What each bend adds to the objective of routes like `on_grid`.
double bend_cost_for(const Objective& objective, const Path& on_grid);

/// Gives a path its cost and, where that is not what was minimised, its objective.
Route priced_route(const Objective& objective, const Path& path, double bend_cost,
                   const std::string& method);

/// The cost that stretch is measured against: the least on the grid, without limits or via points.
double plain_optimum(const Objective& objective, const Region& from, const Region& to, int threads);

/// Builds and prices the cheapest route on the grid, and gives it its stretch.
Route finished_route(const Objective& objective, const Path& on_grid, std::span<const Region> stops,
                     int threads);

/// `grid_route` on the context's threads. Throws NoRouteError, which says why.
Path required_route(const Objective& objective, std::span<const Region> stops, double max_cost,
                    const Context& context);

/// The cost-blind route of fewest steps, and the shortest of those. Throws NoRouteError.
Route fewest_steps_route(const Objective& objective, const Region& from, const Region& to,
                         const Context& context);

} // namespace corridor
