#include "io/vector/open_layer.hpp"

#include "io/cad/dxf_reader.hpp"
#include "io/cad/landxml_reader.hpp"
#include "io/gdal/dataset.hpp"
#include "io/gdal/memory_dataset.hpp"
#include "io/vector/cad_layer.hpp"
#include "io/vector/kml_layer.hpp"
#include "io/vector/osm_layer.hpp"
#include "io/vector/sql_filter.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace corridor {
namespace {

/// GPX always has five layers, two of which repeat the vertices of others.
bool holds_features_of_its_own(GDALDatasetH dataset, OGRLayerH layer) {
    if (is_driver(dataset, "GPX") && std::string_view(OGR_L_GetName(layer)).ends_with("_points")) {
        return false;
    }
    const GdalErrors left_to_the_reader(OGR_L_GetName(layer));
    const OgrFeature first(OGR_L_GetNextFeature(layer));
    OGR_L_ResetReading(layer);
    return first != nullptr || !left_to_the_reader.first_failure().empty();
}

OGRLayerH choose_layer(GDALDatasetH dataset, const std::string& wanted,
                       const VectorRequest& request, const std::string& name) {
    std::vector<OGRLayerH> layers;
    for (int index = 0; index < GDALDatasetGetLayerCount(dataset); ++index) {
        OGRLayerH layer = GDALDatasetGetLayer(dataset, index);
        if (OGR_L_GetGeomType(layer) == wkbNone && !is_driver(dataset, "CSV")) {
            continue;
        }
        if (EQUAL(OGR_L_GetName(layer), (wanted.empty() ? request.usual_layer : wanted).c_str())) {
            return layer;
        }
        layers.push_back(layer);
    }
    if (layers.empty()) {
        throw DataError(fmt::format("{} has no layer with geometries. Check the file.", name));
    }
    if (wanted.empty() && layers.size() > 1) {
        OGRLayerH any = layers.front();
        std::erase_if(layers, [&](OGRLayerH layer) {
            return OGR_L_GetName(layer) == request.unwanted_layer ||
                   !holds_features_of_its_own(dataset, layer);
        });
        layers.resize(std::max<std::size_t>(layers.size(), 1), any);
    }
    std::vector<std::string> names(layers.size());
    std::transform(layers.begin(), layers.end(), names.begin(), OGR_L_GetName);
    if (!wanted.empty()) {
        throw DataError(
            fmt::format("{} has no layer '{}'. It has: {}.", name, wanted, fmt::join(names, ", ")));
    }
    if (layers.size() > 1) {
        throw DataError(fmt::format("{0} has several layers: {1}. Choose one as "
                                    "'{0}|layername=NAME', or in a rule's layer column.",
                                    name, fmt::join(names, ", ")));
    }
    return layers.front();
}

} // namespace

void OpenLayer::take(const CadRoutes& routes) {
    dataset = dataset_of(routes, name);
    layer = GDALDatasetGetLayer(dataset.get(), 0);
    is_from_cad = true;
    metres_per_unit = routes.metres_per_unit;
}

OpenLayer::OpenLayer(const Context& context, const VectorRequest& request) {
    const auto [path, named] = split_layer_name(request.path);
    std::string wanted = named.empty() ? request.layer : named;
    name = display_name(path);
    if (is_landxml(path)) {
        take(read_landxml(context, path, wanted));
        return;
    }
    if (is_table(path)) {
        table.emplace(context, path, wanted, copies);
    }
    dataset = open_dataset(context, table ? table->copy() : path, GDAL_OF_VECTOR);
    const GdalErrors errors(name, &context);
    const std::string source = GDALGetDescription(dataset.get());
    if (is_driver(dataset.get(), "LIBKML") || is_driver(dataset.get(), "KML")) {
        if (auto placemarks = read_kml(context, source, wanted, request)) {
            std::vector<plan::Layer> layers;
            layers.push_back(*std::move(placemarks));
            dataset = dataset_with(layers, {}, "");
            is_from_kml = true;
            wanted.clear();
        }
    }
    layer = choose_layer(dataset.get(), wanted, request, name);
    if (is_driver(dataset.get(), "DXF") && request.where.empty()) {
        if (const auto routes =
                read_drawn_routes(context, source, name, request.usual_layer == "routes")) {
            take(*routes);
        }
    }
    if (is_driver(dataset.get(), "OSM")) {
        const std::string chosen = OGR_L_GetName(layer);
        std::vector<std::string> tags = names_in(request.where);
        tags.insert(tags.end(), request.fields.begin(), request.fields.end());
        dataset = open_osm_layer(source, chosen, std::move(tags), copies);
        layer = GDALDatasetGetLayerByName(dataset.get(), chosen.c_str());
    }
    if (!table && is_driver(dataset.get(), "CSV")) { // one of a folder's
        table.emplace(context, fmt::format("{}/{}.csv", source, OGR_L_GetName(layer)), "", copies);
        dataset = open_dataset(context, table->copy(), GDAL_OF_VECTOR);
        layer = GDALDatasetGetLayer(dataset.get(), 0);
    }
    errors.check(layer != nullptr, "cannot be read", "Check that ogrinfo reads it.");
}

} // namespace corridor
