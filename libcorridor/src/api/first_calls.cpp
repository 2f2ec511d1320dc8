#include <corridor/anneal/alternative_routes.hpp>
#include <corridor/plan.hpp>

#include <mutex>

// The calls of release 0.1.0, on top of those in <corridor/plan.hpp>.

namespace corridor {

struct CostRaster::Contents {
    plan::Control control;
    plan::Site site;
};

namespace {

plan::Control control_warning(std::function<void(const std::string&)> on_warning) {
    return {.on_warning = [on_warning = std::move(on_warning),
                           turn = std::make_shared<std::mutex>()](const std::string& message) {
        const std::scoped_lock lock(*turn);
        if (on_warning) {
            on_warning(message);
        }
    }};
}

std::vector<PricedRoute> priced_routes(const plan::Result& result) {
    const plan::Layer& layer = result.routes();
    std::vector<PricedRoute> routes;
    for (std::size_t index = 0; index < layer.features.size(); ++index) {
        Line line = layer.features[index].lines.front();
        // A layer gives a route of one cell its point twice.
        line.resize(line.size() == 2 && line[0] == line[1] ? 1 : line.size());
        routes.push_back({std::move(line), std::get<double>(layer.at(index, "cost")),
                          std::get<double>(layer.at(index, "length_m"))});
    }
    return routes;
}

} // namespace

CostRaster::CostRaster(const std::string& path, const std::string& corridor)
    : CostRaster(path, corridor, nullptr) {}

CostRaster::CostRaster(const std::string& path, const std::string& corridor,
                       std::function<void(const std::string&)> on_warning) {
    if (path.empty()) {
        throw DataError("the cost raster's path is empty. Name a file.");
    }
    const plan::Control control = control_warning(std::move(on_warning));
    m_contents = std::make_shared<Contents>(
        Contents{control, plan::Site({.cost = path, .corridor = corridor}, control)});
}

const std::string& CostRaster::crs() const { return m_contents->site.crs(); }

PricedRoute cheapest_route(const CostRaster& costs, Point from, Point to) {
    const auto& [control, site] = costs.contents();
    return priced_routes(plan::route(site, {from, to}, {}, control)).at(0);
}

std::vector<PricedRoute> alternative_routes(const CostRaster& costs, Point from, Point to,
                                            const AlternativeOptions& options) {
    const auto& [control, site] = costs.contents();
    return priced_routes(plan::alternatives(
        site, {from, to},
        {.search = {.effort = options.effort},
         .routes = options.routes,
         .diversity = {options.separation, options.max_overlap, options.max_stretch},
         .seed = options.seed},
        control));
}

} // namespace corridor
