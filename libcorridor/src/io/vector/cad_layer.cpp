#include "io/vector/cad_layer.hpp"

#include "io/gdal/memory_dataset.hpp"

namespace corridor {

Dataset dataset_of(const CadRoutes& file, const std::string& name) {
    start_gdal();
    const GdalErrors errors(name);
    plan::Layer layer{.crs = file.crs, .name = "routes"};
    for (const CadRoutes::Entry& route : file.routes) {
        layer.features.push_back({.lines = {route.line}, .z = route.levels});
        for (const auto& [label, value] : route.properties) {
            fill_field(layer, label, value);
        }
    }
    return dataset_with({layer}, {}, "");
}

} // namespace corridor
