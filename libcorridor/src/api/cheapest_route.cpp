#include <corridor/search/cheapest_route.hpp>

#include "api/cost_raster_contents.hpp"
#include "routing/router.hpp"

namespace corridor {

PricedRoute cheapest_route(const CostRaster& costs, Point from, Point to) {
    const CostRaster::Contents& raster = costs.contents();
    const Objective objective(raster.surface, {});
    const Route route = priced_route(
        objective, required_route(objective, raster.ends(from, to), infinity, raster.context), 0,
        "");
    return {objective.grid().to_map(route.line), route.price.cost, route.price.length};
}

} // namespace corridor
