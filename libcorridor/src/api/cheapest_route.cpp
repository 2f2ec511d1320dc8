#include <corridor/search/cheapest_route.hpp>

#include "api/cost_raster_contents.hpp"
#include "routing/router.hpp"

namespace corridor {

PricedRoute cheapest_route(const CostRaster& costs, Point from, Point to) {
    const CostRaster::Contents& raster = costs.contents();
    const Terrain terrain(raster.surface, {});
    const Route route = priced_route(
        terrain, required_route(terrain, raster.ends(from, to), infinity, raster.job), 0, "");
    return {terrain.grid().to_map(route.line), route.price.cost, route.price.length};
}

} // namespace corridor
