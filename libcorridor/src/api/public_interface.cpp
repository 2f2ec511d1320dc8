#include "api/anneal.hpp"
#include "api/dijkstra.hpp"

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
    CostRequest costs;
};

namespace {

template <typename Request> Request request_between(const CostRaster& costs, Point from, Point to) {
    Request request;
    request.costs = costs.contents().costs;
    request.ends.from = from;
    request.ends.to = to;
    return request;
}

std::vector<PricedRoute> in_map_coordinates(const RoutesResult& result) {
    std::vector<PricedRoute> routes;
    for (const Route& route : result.routes) {
        routes.push_back({result.grid.to_map(route.line), route.price.cost, route.price.length});
    }
    return routes;
}

} // namespace

CostRaster::CostRaster(const std::string& path, const std::string& corridor)
    : CostRaster(path, corridor, nullptr) {}

CostRaster::CostRaster(const std::string& path, const std::string& corridor,
                       std::function<void(const std::string&)> on_warning) {
    const auto contents = std::make_shared<Contents>(std::move(on_warning));
    contents->costs.path = path;
    if (!corridor.empty()) {
        contents->costs.corridor = corridor;
    }
    contents->costs.opened = contents->costs.open(contents->reading);
    m_contents = contents;
}

const std::string& CostRaster::crs() const {
    return m_contents->costs.opened.surface->grid().crs();
}

PricedRoute cheapest_route(const CostRaster& costs, Point from, Point to) {
    return in_map_coordinates(run_dijkstra(request_between<DijkstraRequest>(costs, from, to),
                                           costs.contents().new_context()))
        .at(0);
}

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
    auto request = request_between<AnnealRequest>(costs, from, to);
    request.routes = options.routes;
    if (options.separation) {
        request.diversity.separation = *options.separation;
    }
    request.diversity.max_overlap = options.max_overlap;
    request.diversity.max_stretch = options.max_stretch.value_or(infinity);
    request.shape.effort = options.effort;
    request.seed = options.seed;
    return in_map_coordinates(run_anneal(request, costs.contents().new_context()));
}

} // namespace corridor
