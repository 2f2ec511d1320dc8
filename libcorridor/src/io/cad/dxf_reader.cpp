#include "io/cad/dxf_reader.hpp"

#include "base/parse.hpp"
#include "io/cad/dxf.hpp"
#include "io/gdal/gdal.hpp"

#include <fmt/format.h>

#include <charconv>
#include <sstream>

namespace corridor {
namespace {

std::string percent_decoded(std::string_view coded) {
    std::string text;
    for (std::size_t at = 0; at < coded.size(); ++at) {
        unsigned char letter = 0;
        if (const char* digits = coded.data() + at + 1;
            coded[at] == '%' && at + 2 < coded.size() &&
            std::from_chars(digits, digits + 2, letter, 16).ptr == digits + 2) {
            text += static_cast<char>(letter);
            at += 2;
        } else {
            text += coded[at];
        }
    }
    return text;
}

/// An entity, with as much as is needed of a polyline.
struct DrawnEntity {
    struct Corner {
        Point place{};
        double height = 0;
        double bulge = 0; ///< the tangent of a quarter of the turn to the next
    };

    std::string kind{};
    std::string layer{};
    std::vector<Corner> corners{};
    std::string data{}; ///< our extended data
    bool is_closed = false;
    bool is_level = true; ///< a polyline that is not has coordinates of its own plane

    bool is_plan() const { return kind == "LWPOLYLINE" && is_route() && is_level; }
    bool is_3d_line() const { return kind == "POLYLINE" && is_route(); }
    bool is_route() const { return !data.empty() && corners.size() > 1 && !is_closed; }

    Properties properties() const {
        Properties all;
        std::istringstream items(data);
        for (std::string item; std::getline(items, item, ';');) {
            const std::size_t equals = item.find('=');
            all.emplace_back(percent_decoded(item.substr(0, equals)),
                             percent_decoded(item.substr(equals + 1)));
        }
        return all;
    }

    std::string property(std::string_view name) const {
        const Properties all = properties();
        const auto found = std::ranges::find(all, name, &Properties::value_type::first);
        return found != all.end() ? found->second : "";
    }
};

/// The unit and the entities of a drawing. It has none unless it names our application.
class DrawingScan {
  public:
    explicit DrawingScan(const std::string& path) : m_file(VSIFOpenL(path.c_str(), "rb")) {
        bool is_ours = false;
        bool is_unit_next = false;
        while (next_tag() &&
               !(m_code == 2 && (m_value == "ENTITIES" || (m_value == "BLOCKS" && !is_ours)))) {
            is_ours = is_ours || (m_code == 2 && m_value == dxf_application);
            for (const auto& [code, metres] : dxf_units) {
                m_unit = is_unit_next && code == number() ? metres : m_unit;
            }
            is_unit_next = m_code == 9 && m_value == "$INSUNITS";
        }
        while (is_ours && next_tag() && !(m_code == 0 && m_value == "ENDSEC")) {
            take_tag();
        }
    }

    const std::vector<DrawnEntity>& entities() const { return m_entities; }
    std::optional<double> metres_per_unit() const { return m_unit; }

  private:
    bool next_tag() {
        constexpr int longest_line = 1 << 16;
        const auto line = [&] {
            return m_file ? CPLReadLine2L(m_file.get(), longest_line, nullptr) : nullptr;
        };
        m_code = index_of(to_number(trimmed(text_or_empty(line()))).value_or(-1));
        const char* value = line();
        m_value = trimmed(text_or_empty(value));
        return value != nullptr;
    }

    double number() const { return to_number(m_value).value_or(infinity); }

    void take_tag() {
        if (m_code == 0) {
            m_is_part = m_value == "VERTEX" || m_value == "SEQEND" || m_value == "ATTRIB";
            m_is_our_data = false;
            if (!m_is_part || m_entities.empty()) {
                m_entities.push_back({m_value});
            }
        }
        if (m_entities.empty()) {
            return;
        }
        DrawnEntity& entity = m_entities.back();
        // The header of a 3D polyline has a place that is not one of its vertices.
        if (m_code == 10 && (m_is_part || entity.kind == "LWPOLYLINE")) {
            entity.corners.push_back({{number(), 0}});
        } else if (m_code == 20 && !entity.corners.empty()) {
            entity.corners.back().place.y = number();
        } else if ((m_code == 30 || m_code == 42) && !entity.corners.empty()) {
            (m_code == 30 ? entity.corners.back().height : entity.corners.back().bulge) = number();
        } else if (m_code == 8 && !m_is_part) {
            entity.layer = m_value;
        } else if (m_code == 70 && !m_is_part) {
            entity.is_closed = index_of(number()) % 2 != 0;
        } else if (m_code == 230) {
            entity.is_level = number() == 1;
        } else if (m_code == 1001) {
            m_is_our_data = m_value == dxf_application;
        } else if (m_code == 1000 && m_is_our_data) {
            entity.data += m_value;
        }
    }

    File m_file;
    int m_code = 0;
    std::string m_value;
    bool m_is_part = false; // of the entity before it
    bool m_is_our_data = false;
    std::optional<double> m_unit;
    std::vector<DrawnEntity> m_entities;
};

std::vector<PlanElement> elements_of(const DrawnEntity& plan) {
    std::vector<PlanElement> elements;
    std::istringstream chords(plan.property(dxf_chords_item));
    for (std::size_t at = 1; at < plan.corners.size(); ++at) {
        const DrawnEntity::Corner& from = plan.corners[at - 1];
        PlanElement& element =
            elements.emplace_back(PlanElement{from.place, plan.corners[at].place});
        element.length = norm(element.end - element.start);
        if (from.bulge != 0 && element.length > 0) {
            const double turn = 4 * std::atan(std::abs(from.bulge));
            element.first_radius = element.last_radius = element.length / (2 * std::sin(turn / 2));
            element.length = turn * element.first_radius;
            element.is_left = from.bulge > 0;
            char comma = 0;
            chords >> element.chords >> comma;
        }
    }
    return elements;
}

/// Whether a 3D line has the ends of a plan's elements, and their lengths between those.
bool follows_plan(const DrawnEntity& solid, const std::vector<PlanElement>& elements) {
    constexpr double same_place = 1e-8;  // as a share of the line's length
    constexpr double same_length = 1e-3; // chords of 5 degrees fall short by a third of this
    const double near = same_place * CentreLine{.elements = elements}.length();
    auto corner = solid.corners.begin();
    const auto is_at = [&](Point place) { return norm(corner->place - place) <= near; };
    for (const PlanElement& element : elements) {
        if (!is_at(element.start)) {
            return false;
        }
        double length = 0;
        double aside = 0; // to the right of its chord, in all
        for (; !is_at(element.end) && corner + 1 != solid.corners.end(); ++corner) {
            length += norm(corner[1].place - corner->place);
            aside += cross(corner[1].place - element.start, element.end - element.start);
        }
        if (!is_at(element.end) || std::abs(length - element.length) > same_length * length ||
            (element.is_arc() && (aside > 0) != element.is_left)) {
            return false;
        }
    }
    return corner + 1 == solid.corners.end();
}

using Solids = std::multimap<std::string, const DrawnEntity*>; // the 3D lines, by route_id

/// With the fields of `owner`.
CadRoutes::Entry solid_route(const DrawnEntity& solid, const DrawnEntity& owner,
                             double metres_per_unit) {
    CadRoutes::Entry route{.line = {}, .properties = owner.properties()};
    for (const DrawnEntity::Corner& corner : solid.corners) {
        route.line.push_back(corner.place);
        route.levels.push_back(corner.height * metres_per_unit);
    }
    return route;
}

CadRoutes::Entry drawn_route(const DrawnEntity& plan, const Solids& solids,
                             double metres_per_unit) {
    const std::vector<PlanElement> elements = elements_of(plan);
    for (auto [solid, end] = solids.equal_range(plan.property("route_id")); solid != end; ++solid) {
        if (follows_plan(*solid->second, elements)) {
            return solid_route(*solid->second, plan, metres_per_unit);
        }
    }
    Route route = route_along({.elements = elements}, metres_per_unit);
    Properties properties = plan.properties();
    // The drawing's own arcs count, since they may have been edited. Only the field has clothoids.
    const bool keeps_clothoids = !solids.contains(plan.property("route_id")) &&
                                 plan.property(curves_field).find('/') != std::string::npos;
    if (!route.curves.empty() && !keeps_clothoids) {
        properties.emplace(properties.begin(), curves_field, text_of(route.curves));
    }
    return {.line = std::move(route.line), .properties = std::move(properties)};
}

} // namespace

std::optional<CadRoutes> read_drawn_routes(const Context& context, const std::string& path,
                                           const std::string& name, bool wants_routes) {
    const GdalErrors left_to_the_driver(name);
    const DrawingScan drawing(path);
    Solids solids;
    std::set<std::string> planned; // the ids of the routes that have a plan
    std::size_t others = 0;
    for (const DrawnEntity& entity : drawing.entities()) {
        if (entity.is_3d_line()) {
            solids.emplace(entity.property("route_id"), &entity);
        } else if (entity.is_plan()) {
            planned.insert(entity.property("route_id"));
        } else if (entity.layer == dxf_plan_layer || !entity.layer.starts_with(dxf_layer_prefix)) {
            ++others;
        }
    }
    if (others > 0 && !wants_routes) {
        return std::nullopt;
    }
    CadRoutes found{.metres_per_unit = drawing.metres_per_unit()};
    const double unit = found.metres_per_unit.value_or(1);
    for (const DrawnEntity& entity : drawing.entities()) {
        const std::string id = entity.property("route_id");
        if (!entity.is_plan() && (!entity.is_3d_line() || planned.contains(id))) {
            continue;
        }
        if (found.routes.empty()) {
            found.crs = crs_stated_as(entity.property(dxf_crs_item));
        }
        CadRoutes::Entry& route =
            found.routes.emplace_back(entity.is_plan() ? drawn_route(entity, solids, unit)
                                                       : solid_route(entity, entity, unit));
        route.properties.emplace_back("Layer", entity.layer);
        if (route.levels.empty() && solids.contains(id)) {
            context.warn(fmt::format("{}: route {} no longer lies under its 3D line, so it is read "
                                     "without levels. To use the 3D line, erase the flat one.",
                                     name, id));
        }
    }
    if (found.routes.empty()) {
        return std::nullopt;
    }
    if (others > 0) {
        context.warn(fmt::format("{}: only the routes that Corridor drew are read, and {} other "
                                 "entities are left out. To use those, save them without it.",
                                 name, others));
    }
    return found;
}

} // namespace corridor
