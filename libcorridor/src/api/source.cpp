#include "api/result.hpp"
#include "files/design_record.hpp"
#include "io/gdal/held.hpp"

#include <stdexcept>

namespace corridor::plan {
namespace {

void take(HeldData data, const std::string& name, std::string& path,
          std::shared_ptr<const void>& keeper) {
    HeldPath held = hold(std::move(data), name);
    path = std::move(held.path);
    keeper = std::move(held.keeper);
}

} // namespace

const Value& Layer::at(std::size_t feature, const std::string& field) const {
    const auto found = std::ranges::find(fields, field);
    if (found == fields.end()) {
        throw std::out_of_range("there is no field " + field);
    }
    return features.at(feature).values.at(static_cast<std::size_t>(found - fields.begin()));
}

Source::Source(std::string path) : m_path(std::move(path)), m_held(keeper_of(m_path)) {}

Source::Source(Raster raster) {
    const std::string name = raster.name;
    take({.raster = std::move(raster)}, name, m_path, m_held);
}

Source::Source(Layer layer) {
    const std::string name = layer.name;
    const bool is_table =
        !layer.fields.empty() && layer.crs.empty() &&
        std::ranges::all_of(layer.features, [](const Feature& feature) {
            return feature.points.empty() && feature.lines.empty() && feature.polygons.empty();
        });
    HeldData data{.is_table = is_table};
    data.layers.push_back(std::move(layer));
    take(std::move(data), name, m_path, m_held);
}

Source::Source(const Result& result) {
    const Result::Contents& contents = result.contents();
    HeldData data;
    if (contents.study) {
        throw UsageError("an assessment is no input. Give the routes that were assessed.");
    }
    if (contents.set) {
        data.metadata = record_of(*contents.set);
    } else if (!contents.rasters.empty()) {
        data.raster = result.raster(contents.rasters.front().first);
    }
    for (const std::string& name : contents.input_layers) {
        data.layers.push_back(result.layer(name));
    }
    take(std::move(data), "", m_path, m_held);
}

} // namespace corridor::plan
