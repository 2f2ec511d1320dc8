#include "plan/corridor.hpp"

#include "routing/router.hpp"

namespace corridor {

void CorridorOptions::check_ranges() const {
    search.check_ranges();
    zero_or_more.check("within", margin.share);
    zero_or_more.check("within-cost", margin.cost);
}

CostCorridor plan_corridor(const Site& site, const std::array<Region, 2>& ends,
                           const RouteSet& held, const CorridorOptions& options,
                           const Context& context, std::span<const Place> places) {
    const Job job(context);
    options.check_ranges();
    if (options.search.straighten || options.search.needs_headings()) {
        throw UsageError("a cost corridor is for steps, with no limit or price on bends.");
    }
    Objective objective = objective_for(site, options.search, Goal::totals);
    for (const Place& place : places) {
        objective = joining(objective, place);
    }
    for (const Route& route : held.routes) {
        objective = joining(objective, route);
    }
    const double optimum = objective.legs(required_route(objective, ends, infinity, context).path);
    const std::vector<Route> routes =
        routes_to_hold(objective, held, optimum, options.margin, context);
    return {
        cost_corridor(objective, ends[0], ends[1], options.margin.over(optimum), routes, context),
        optimum};
}

} // namespace corridor
