#include "io/vector/cad_layer.hpp"

#include "base/parse.hpp"
#include "io/gdal/memory_dataset.hpp"

namespace corridor {

Dataset dataset_of(const CadRoutes& file, const std::string& name) {
    start_gdal();
    const GdalErrors errors(name);
    plan::Layer layer{.crs = file.crs, .name = "routes"};
    for (const CadRoutes::Entry& route : file.routes) {
        plan::Feature& feature =
            layer.features.emplace_back(plan::Feature{.lines = {route.line}, .z = route.levels});
        for (const auto& [label, value] : route.properties) {
            const auto field = static_cast<std::size_t>(
                std::ranges::find(layer.fields, lowercase(label), lowercase) -
                layer.fields.begin());
            layer.fields.resize(std::max(layer.fields.size(), field + 1), label);
            feature.values.resize(layer.fields.size());
            if (feature.values[field].index() == 0) {
                feature.values[field] = value;
            }
        }
    }
    for (plan::Feature& feature : layer.features) {
        feature.values.resize(layer.fields.size());
    }
    return dataset_with({layer}, {}, "");
}

} // namespace corridor
