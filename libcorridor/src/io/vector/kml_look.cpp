#include "io/vector/kml_look.hpp"

#include "io/cad/centre_line.hpp"
#include "io/gdal/gdal.hpp"
#include "io/vector/colours.hpp"

#include <fmt/format.h>

#include <utility>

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

/// Takes the child that declares or holds a field out of `parent`.
XmlTree take_field(CPLXMLNode* parent, std::string_view name) {
    for (CPLXMLNode* node = parent != nullptr ? parent->psChild : nullptr; node != nullptr;
         node = node->psNext) {
        if (CPLGetXMLValue(node, "name", "") == name) {
            CPLRemoveXMLChild(parent, node);
            return XmlTree(node);
        }
    }
    return nullptr;
}

void insert_element(CPLXMLNode*& place, const char* name, const CPLXMLNode* data) {
    CPLXMLNode* element = CPLCreateXMLElementAndValue(nullptr, name, CPLGetXMLValue(data, "", ""));
    element->psNext = std::exchange(place, element);
}

void place_looks(CPLXMLNode* placemark) {
    CPLXMLNode* data = CPLGetXMLNode(placemark, "ExtendedData.SchemaData");
    CPLXMLNode* shape = CPLGetXMLNode(placemark, "LineString");
    shape = shape != nullptr ? shape : CPLGetXMLNode(placemark, "Point");
    // Each goes in front of the one before, which is the order that KML asks for.
    for (const char* look : {"altitudeMode", "tessellate", "extrude"}) {
        if (const XmlTree field = take_field(data, look);
            field && shape != nullptr && CPLGetXMLNode(shape, look) == nullptr) {
            insert_element(shape->psChild, look, field.get());
        }
    }
    CPLXMLNode* name = CPLGetXMLNode(placemark, "name");
    if (const XmlTree field = take_field(data, "visibility"); field && name != nullptr) {
        insert_element(name->psNext, "visibility", field.get());
    }
}

void place_all_looks(CPLXMLNode* first) {
    for (CPLXMLNode* node = first; node != nullptr; node = node->psNext) {
        if (is_element(node, "Placemark")) {
            place_looks(node);
        } else if (is_element(node, "Schema")) {
            for (const char* look : {"altitudeMode", "tessellate", "extrude", "visibility"}) {
                take_field(node, look);
            }
        } else {
            place_all_looks(node->psChild);
        }
    }
}

} // namespace

Layer as_placemarks(Layer layer) {
    const Layer plain = layer;
    layer.columns.insert(layer.columns.end(), {{"Name", Column::Type::text},
                                               {"altitudeMode", Column::Type::text},
                                               {"tessellate", Column::Type::integer},
                                               {"visibility", Column::Type::integer},
                                               {"extrude", Column::Type::integer}});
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

std::string with_looks_as_elements(const std::string& kml) {
    const XmlTree tree(CPLParseXMLString(kml.c_str()));
    place_all_looks(tree.get());
    return tree ? text_or_empty(GdalText(CPLSerializeXMLTree(tree.get())).get()) : kml;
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
