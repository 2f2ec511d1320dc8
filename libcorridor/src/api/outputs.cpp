#include "api/outputs.hpp"

#include "files/bend_layer.hpp"
#include "files/design_record.hpp"
#include "files/route_file.hpp"
#include "io/output/driver.hpp"

#include <corridor/grid/error.hpp>

namespace corridor {

Output& Outputs::primary(const std::string& fallback) {
    OutputRequest request = m_request.value_or(OutputRequest{});
    if (request.path.empty()) {
        request.path = fallback;
    }
    if (request.path.empty()) {
        throw UsageError("there is no output. Give -o FILE, or -o - for standard output.");
    }
    return *m_outputs.emplace_back(std::make_unique<Output>(m_context, request));
}

Output* Outputs::extra(const FileName& path) {
    if (!path || !m_request) {
        return nullptr;
    }
    const OutputRequest request{
        .path = *path, .overwrite = m_request->overwrite, .command = m_request->command};
    return m_outputs.emplace_back(std::make_unique<Output>(m_context, request)).get();
}

void Outputs::commit() {
    std::vector<Output*> outputs;
    for (const auto& output : m_outputs) {
        outputs.push_back(output.get());
    }
    Output::commit(outputs);
    m_outputs.clear();
}

RouteOutput::RouteOutput(Outputs& outputs, const FileName& bends)
    : m_routes(outputs.wanted() ? &outputs.primary() : nullptr), m_bends(outputs.extra(bends)) {
    for (const Output* output : {m_routes, m_bends}) {
        if (output != nullptr) {
            choose_driver(*output, DataKind::vector);
        }
    }
}

void RouteOutput::write(const std::vector<Route>& routes, const Objective& objective,
                        Metadata metadata, const std::vector<Layer>& more_layers) const {
    const Grid& grid = objective.grid();
    if (m_routes != nullptr) {
        if (metadata.contains("CORRIDOR_SHARD") &&
            choose_driver(*m_routes, DataKind::vector).name != "GPKG") {
            m_routes->context().warn(
                m_routes->name() +
                " cannot say which shard it is, so --merge will refuse it. Write a .gpkg.");
        }
        metadata.merge(pricing_metadata(objective.settings().pricing));
        metadata.merge(design_metadata(objective.settings().design()));
        std::vector<Layer> layers{routes_layer(routes, grid)};
        layers.insert(layers.end(), more_layers.begin(), more_layers.end());
        write_layers(*m_routes, grid.crs(), layers, metadata);
    }
    if (m_bends != nullptr) {
        write_layers(*m_bends, grid.crs(),
                     {bend_layer(routes, grid, objective.settings().design())});
    }
}

} // namespace corridor
