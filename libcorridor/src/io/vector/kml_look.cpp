#include "io/vector/kml_look.hpp"

#include "io/cad/centre_line.hpp"
#include "io/vector/colours.hpp"

#include <fmt/format.h>

namespace corridor {
namespace {

std::string placemark_name(const Layer& layer, const Feature& feature, std::size_t index) {
    const auto field = [&](const char* name) {
        const auto found = std::ranges::find(layer.columns, name, &Column::name);
        return found != layer.columns.end()
                   ? feature.values.at(static_cast<std::size_t>(found - layer.columns.begin()))
                   : Value();
    };
    if (layer.name == "routes") {
        return usual_route_name(static_cast<std::int64_t>(
            as_number(field("route_id")).value_or(static_cast<double>(index) + 1)));
    }
    if (layer.name == "stations") {
        return fmt::format("{:.0f} m", as_number(field("chainage_m")).value_or(0));
    }
    if (layer.name == "towers") {
        return as_text(field("number")) + ' ' + as_text(field("name"));
    }
    if (layer.name == "spans") {
        return fmt::format("Span {} to {}", as_text(field("from_tower")),
                           as_text(field("to_tower")));
    }
    for (const char* name : {"id", "kind", "label"}) {
        if (std::string text = as_text(field(name)); !text.empty()) {
            return text;
        }
    }
    return fmt::format("{} {}", layer.name, index + 1);
}

} // namespace

Layer as_placemarks(Layer layer, bool is_libkml) {
    const Layer plain = layer;
    layer.columns.push_back({"Name", Column::Type::text});
    if (is_libkml) {
        layer.columns.insert(layer.columns.end(), {{"altitudeMode", Column::Type::text},
                                                   {"tessellate", Column::Type::integer},
                                                   {"visibility", Column::Type::integer},
                                                   {"extrude", Column::Type::integer}});
    }
    layer.feature = [plain](std::size_t index) {
        Feature feature = plain.feature(index);
        const bool floats = plain.has_z && !feature.heights.empty();
        const bool drapes = !floats && plain.geometry != Layer::Geometry::point;
        feature.values.insert(feature.values.end(),
                              {placemark_name(plain, feature, index),
                               floats ? "absolute" : "clampToGround",
                               drapes ? Value(std::int64_t{1}) : Value(),
                               // Their pins would hide the route.
                               plain.name == "stations" ? Value(std::int64_t{0}) : Value(),
                               // A tower is drawn down to the ground.
                               plain.name == "towers" ? Value(std::int64_t{1}) : Value()});
        return feature;
    };
    return layer;
}

std::string placemark_style(const Layer& layer, std::size_t index) {
    if (layer.name == "towers") {
        return fmt::format("PEN(c:{}FF,w:3px)", css_colour(structure_colour));
    }
    if (layer.geometry == Layer::Geometry::point) {
        return "";
    }
    if (layer.geometry == Layer::Geometry::polygons) {
        return fmt::format(
            "PEN(c:{0}FF,w:1px);BRUSH(fc:{0}50)",
            css_colour(layer.name == "earthworks" ? earthworks_colour : corridor_colour));
    }
    const auto [colour, pixels] = layer.name == "routes"       ? std::pair(route_colour(index), 4)
                                  : layer.name == "structures" ? std::pair(structure_colour, 8)
                                  : layer.name == "spans"      ? std::pair(wire_colour, 2)
                                                               : std::pair(further_route_colour, 2);
    return fmt::format("PEN(c:{}FF,w:{}px)", css_colour(colour), pixels);
}

} // namespace corridor
