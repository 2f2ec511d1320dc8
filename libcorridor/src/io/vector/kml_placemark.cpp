#include "io/vector/kml_placemark.hpp"

#include "base/parse.hpp"
#include "io/gdal/crs.hpp"
#include "io/gdal/memory_dataset.hpp"
#include "io/table/xml.hpp"
#include "plane/shape.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <utility>

namespace corridor {
namespace {

/// The elements called `name` at any depth, but not those inside them.
void find_elements(const CPLXMLNode* parent, std::string_view name,
                   std::vector<const CPLXMLNode*>& found) {
    for (const CPLXMLNode* node = parent->psChild; node != nullptr; node = node->psNext) {
        if (node->eType == CXT_Element && without_prefix(node->pszValue) == name) {
            found.push_back(node);
        } else {
            find_elements(node, name, found);
        }
    }
}

std::vector<const CPLXMLNode*> elements_in(const CPLXMLNode* parent, std::string_view name) {
    std::vector<const CPLXMLNode*> found;
    find_elements(parent, name, found);
    return found;
}

/// It may be in several parts, of which some are CDATA.
std::string text_inside(const CPLXMLNode* element) {
    std::string text;
    for (const CPLXMLNode* node = element->psChild; node != nullptr; node = node->psNext) {
        text += node->eType == CXT_Text ? node->pszValue : "";
    }
    return std::string(trimmed(text));
}

std::optional<std::string> first_text(const CPLXMLNode* parent, std::string_view name) {
    const auto found = elements_in(parent, name);
    return found.empty() ? std::nullopt : std::optional(text_inside(found.front()));
}

using Tuples = std::vector<std::vector<double>>;

/// Commas join numbers, and spaces alone part their tuples. What is no number becomes infinite.
Tuples tuples_in(std::string_view text) {
    constexpr std::string_view separators = ", \t\r\n";
    Tuples tuples;
    for (std::size_t end = 0, at = text.find_first_not_of(separators); at < text.size();
         at = text.find_first_not_of(separators, end)) {
        if (tuples.empty() || text.substr(end, at - end).find(',') == std::string_view::npos) {
            tuples.emplace_back();
        }
        end = std::min(text.find_first_of(separators, at), text.size());
        tuples.back().push_back(to_number(text.substr(at, end - at)).value_or(infinity));
    }
    return tuples;
}

/// The degrees that a line runs if its numbers are taken so many at a time.
double span_in_tuples(const std::vector<double>& numbers, std::size_t size) {
    double span = numbers.size() % size == 0 ? 0 : infinity;
    for (std::size_t at = size; at + 1 < numbers.size(); at += size) {
        span +=
            std::hypot(numbers[at] - numbers[at - size], numbers[at + 1] - numbers[at + 1 - size]);
    }
    return span;
}

/// The tuples of a `coordinates` element. Some programs put commas between them too.
Tuples coordinates_in(const std::string& text, const std::string& name) {
    Tuples tuples = tuples_in(text);
    if (std::ranges::all_of(tuples, [](const auto& tuple) { return tuple.size() <= 3; })) {
        return tuples;
    }
    std::vector<double> numbers;
    for (const std::vector<double>& tuple : std::exchange(tuples, {})) {
        numbers.insert(numbers.end(), tuple.begin(), tuple.end());
    }
    const double in_pairs = span_in_tuples(numbers, 2);
    const double in_triples = span_in_tuples(numbers, 3);
    constexpr double evident = 3;
    if (std::ranges::count(numbers, infinity) > 0 ||
        !(evident * std::min(in_pairs, in_triples) < std::max(in_pairs, in_triples))) {
        throw DataError(
            fmt::format("{}: the coordinates '{:.60}' have commas between their points, and may be "
                        "pairs or triples. Put spaces there instead.",
                        name, text));
    }
    for (std::size_t at = 0; at < numbers.size(); at += in_pairs < in_triples ? 2 : 3) {
        tuples.push_back({numbers[at], numbers[at + 1]});
    }
    return tuples;
}

class PlacemarkShape {
  public:
    PlacemarkShape(const CPLXMLNode* placemark, const std::string& name) : m_name(name) {
        add_parts(placemark);
    }

    /// That of its first part; null if it has none.
    const CPLXMLNode* element() const { return m_element; }

    plan::Feature take_feature() {
        if (m_has_heights && m_feature.polygons.empty() &&
            m_feature.points.empty() != m_feature.lines.empty()) {
            m_feature.z = std::move(m_heights);
        }
        return std::move(m_feature);
    }

  private:
    void add_parts(const CPLXMLNode* parent) {
        for (const CPLXMLNode* node = parent->psChild; node != nullptr; node = node->psNext) {
            const std::string_view kind =
                node->eType == CXT_Element ? without_prefix(node->pszValue) : "";
            if (kind == "Point") {
                const Line points = line_in(node);
                m_feature.points.insert(m_feature.points.end(), points.begin(), points.end());
            } else if (kind == "LineString" || kind == "LinearRing") {
                m_feature.lines.push_back(line_in(node));
            } else if (kind == "Track") {
                add_track(node);
            } else if (kind == "Polygon") {
                add_polygon(node);
            } else if (kind == "MultiGeometry" || kind == "MultiTrack") {
                add_parts(node);
            } else {
                continue;
            }
            m_element = m_element != nullptr ? m_element : node;
        }
    }

    void add_track(const CPLXMLNode* track) {
        Tuples places;
        for (const CPLXMLNode* place : elements_in(track, "coord")) {
            std::string text = text_inside(place);
            std::ranges::replace(text, ' ', ',');
            std::ranges::move(tuples_in(text), std::back_inserter(places));
        }
        m_feature.lines.push_back(line_through(places));
    }

    void add_polygon(const CPLXMLNode* polygon) {
        std::vector<Line>& rings = m_feature.polygons.emplace_back();
        for (const char* side : {"outerBoundaryIs", "innerBoundaryIs"}) {
            for (const CPLXMLNode* boundary : elements_in(polygon, side)) {
                for (const CPLXMLNode* ring : elements_in(boundary, "LinearRing")) {
                    rings.push_back(line_in(ring));
                }
            }
        }
    }

    Line line_in(const CPLXMLNode* part) {
        return line_through(coordinates_in(first_text(part, "coordinates").value_or(""), m_name));
    }

    /// A tuple that is damaged gives a vertex that is no place, which the layer's reader refuses.
    Line line_through(const Tuples& tuples) {
        Line line;
        for (const std::vector<double>& tuple : tuples) {
            const bool is_sound = tuple.size() >= 2 && std::ranges::count(tuple, infinity) == 0;
            line.push_back(is_sound ? Point{tuple[0], tuple[1]} : Point{infinity, infinity});
            m_heights.push_back(tuple.size() > 2 ? tuple[2] : 0);
            m_has_heights = m_has_heights || tuple.size() > 2;
        }
        return line;
    }

    const std::string& m_name;
    const CPLXMLNode* m_element = nullptr;
    plan::Feature m_feature;
    std::vector<double> m_heights;
    bool m_has_heights = false;
};

/// As the type of its SimpleField says, where it can be.
plan::Value typed_value(const std::string& text, std::string_view type) {
    const bool is_real = type == "double" || type == "float";
    const bool is_whole = type.ends_with("int") || type.ends_with("short") || type == "bool";
    if (!is_real && !is_whole) {
        return text;
    }
    if (text == "true" || text == "false") {
        return std::int64_t{text == "true" ? 1 : 0};
    }
    const auto number = to_number(text);
    if (!number) {
        return text.empty() ? plan::Value() : text;
    }
    constexpr double greatest_exact = 9e15;
    if (is_whole && *number == std::round(*number) && std::abs(*number) < greatest_exact) {
        return static_cast<std::int64_t>(*number);
    }
    return *number;
}

/// The name of a Data element may be any text.
std::string as_field_name(std::string name) {
    std::ranges::replace_if(
        name, [](unsigned char letter) { return letter > 'z' || std::isalnum(letter) == 0; }, '_');
    return name;
}

/// A field that every placemark has, and the element that fills it.
struct PlacemarkField {
    const char* name;
    const char* path; ///< from the placemark; if empty, its shape has an element of that name
    const char* type = "string";
    const char* if_absent = nullptr;

    std::optional<std::string> text_in(const CPLXMLNode* placemark, const CPLXMLNode* shape) const {
        std::optional<std::string> text;
        if (*path == '\0') {
            text = shape != nullptr ? first_text(shape, name) : std::nullopt;
        } else if (const CPLXMLNode* element = CPLGetXMLNode(placemark, path)) {
            text = text_inside(element);
        }
        return text || if_absent == nullptr ? text : if_absent;
    }
};

constexpr std::array<PlacemarkField, 12> placemark_fields{
    {{"Name", "name"},
     {"description", "description"},
     {"timestamp", "TimeStamp.when"},
     {"begin", "TimeSpan.begin"},
     {"end", "TimeSpan.end"},
     {"altitudeMode", ""},
     {"tessellate", "", "bool", "-1"},
     {"extrude", "", "bool", "0"},
     {"visibility", "visibility", "bool", "-1"},
     {"drawOrder", "", "int"},
     {"icon", "Icon.href"},
     {"snippet", "Snippet"}}};

} // namespace

plan::Layer layer_of_placemarks(std::span<CPLXMLNode* const> placemarks,
                                std::span<CPLXMLNode* const> declared, const std::string& name) {
    plan::Layer layer{.crs = parse_crs("EPSG:4326")};
    for (const PlacemarkField& field : placemark_fields) {
        field_called(layer, field.name);
    }
    std::map<std::string, std::string_view> types;
    for (const CPLXMLNode* field : declared) {
        const std::string label = CPLGetXMLValue(field, "name", "");
        field_called(layer, label);
        types.try_emplace(label, without_prefix(CPLGetXMLValue(field, "type", "")));
    }
    for (const CPLXMLNode* placemark : placemarks) {
        PlacemarkShape shape(placemark, name);
        layer.features.push_back(shape.take_feature());
        for (const CPLXMLNode* item : elements_in(placemark, "SimpleData")) {
            const std::string label = CPLGetXMLValue(item, "name", "");
            fill_field(layer, label, typed_value(text_inside(item), types[label]));
        }
        for (const CPLXMLNode* item : elements_in(placemark, "Data")) {
            fill_field(layer, as_field_name(CPLGetXMLValue(item, "name", "")),
                       first_text(item, "value").value_or(""));
        }
        for (const PlacemarkField& field : placemark_fields) {
            if (const auto text = field.text_in(placemark, shape.element())) {
                fill_field(layer, field.name, typed_value(*text, field.type));
            }
        }
    }
    return layer;
}

} // namespace corridor
