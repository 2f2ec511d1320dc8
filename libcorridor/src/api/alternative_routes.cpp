#include <corridor/anneal/alternative_routes.hpp>

#include "alternatives/anneal/guided.hpp"
#include "api/cost_raster_contents.hpp"
#include "routing/router.hpp"

namespace corridor {

std::vector<PricedRoute> alternative_routes(const CostRaster& costs, Point from, Point to,
                                            const AlternativeOptions& options) {
    const auto in_range = [](double value, double least, double most) {
        return value >= least && value <= most;
    };
    if (!in_range(options.routes, 1, most_alternatives) ||
        !in_range(options.separation.value_or(0), 0, 4e7) || !in_range(options.max_overlap, 0, 1) ||
        !in_range(options.max_stretch.value_or(1), 1, infinity) ||
        !in_range(options.effort, 1e-9, most_effort)) {
        throw UsageError(
            "an option of alternative_routes is out of range. See man corridor-anneal.");
    }
    const CostRaster::Contents& raster = costs.contents();
    const Objective objective(raster.surface, {});
    const AlternativesProblem problem(
        objective, required_route(objective, raster.ends(from, to), infinity, raster.context),
        {options.routes, options.separation, options.max_overlap,
         options.max_stretch.value_or(infinity)});
    std::vector<PricedRoute> routes;
    for (const Route& route :
         best_run(anneal_guided(problem, {}, {.effort = options.effort, .seed = options.seed},
                                raster.context)
                      .routes)) {
        routes.push_back(
            {objective.grid().to_map(route.line), route.price.cost, route.price.length});
    }
    return routes;
}

} // namespace corridor
