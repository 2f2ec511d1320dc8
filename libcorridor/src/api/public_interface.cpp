#include "api/inputs.hpp"
#include "plan/alternatives.hpp"
#include "plan/routes.hpp"

#include <corridor/anneal/alternative_routes.hpp>

namespace corridor {

struct CostRaster::Contents {
    explicit Contents(std::function<void(const std::string&)> callback)
        : on_warning(std::move(callback)) {}

    /// Each call has its own, since a context gives a warning only once.
    Context new_context() const {
        return Context(available_threads(), {.warn = [this](const std::string& message) {
                           const std::scoped_lock lock(warning);
                           if (on_warning) {
                               on_warning(message);
                           }
                       }});
    }

    std::function<void(const std::string&)> on_warning;
    mutable std::mutex warning;
    Context reading = new_context();
    Site site;
};

namespace {

std::vector<Place> ends_on(const Site& site, Point from, Point to, const Context& context) {
    return PlaceSources{from, to}.find(context, objective_for(site, {}));
}

std::vector<PricedRoute> in_map_coordinates(const RouteSet& set) {
    std::vector<PricedRoute> routes;
    for (const Route& route : set.routes) {
        routes.push_back({set.grid.to_map(route.line), route.price.cost, route.price.length});
    }
    return routes;
}

} // namespace

CostRaster::CostRaster(const std::string& path, const std::string& corridor)
    : CostRaster(path, corridor, nullptr) {}

CostRaster::CostRaster(const std::string& path, const std::string& corridor,
                       std::function<void(const std::string&)> on_warning) {
    const auto contents = std::make_shared<Contents>(std::move(on_warning));
    contents->site = SiteFiles{.costs = path, .corridor = corridor}.open(contents->reading);
    m_contents = contents;
}

const std::string& CostRaster::crs() const { return m_contents->site.grid().crs(); }

PricedRoute cheapest_route(const CostRaster& costs, Point from, Point to) {
    const Site& site = costs.contents().site;
    const Context context = costs.contents().new_context();
    return in_map_coordinates(plan_route(site, ends_on(site, from, to, context), {}, context))
        .at(0);
}

std::vector<PricedRoute> alternative_routes(const CostRaster& costs, Point from, Point to,
                                            const AlternativeOptions& options) {
    const AnnealOptions wanted{.search = {.effort = options.effort},
                               .diversity = {options.routes, options.separation,
                                             options.max_overlap,
                                             options.max_stretch.value_or(infinity)},
                               .annealing = {.seed = options.seed}};
    wanted.check_ranges();
    const Site& site = costs.contents().site;
    const Context context = costs.contents().new_context();
    return in_map_coordinates(
        plan_alternatives(site, ends_on(site, from, to, context), wanted, context).set);
}

} // namespace corridor
