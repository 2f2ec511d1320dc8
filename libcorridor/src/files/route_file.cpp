#include "files/route_file.hpp"

#include "base/parse.hpp"
#include "files/route_layers.hpp"
#include "io/gdal/misplacement.hpp"
#include "io/output/driver.hpp"
#include "io/vector/vector_reader.hpp"
#include "plane/walk.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>
#include <fmt/ranges.h>

#include <charconv>
#include <iterator>
#include <sstream>

namespace corridor {
namespace {

using enum Column::Type;

constexpr const char* corners_key = "CORRIDOR_CORNERS";
constexpr const char* step_cost_key = "CORRIDOR_STEP_COST";
constexpr const char* separation_key = "CORRIDOR_SEPARATION";
constexpr const char* unjoined_key = "CORRIDOR_UNJOINED";

std::optional<std::int64_t> as_integer(const Value& value) {
    const std::string digits = as_text(value);
    const char* end = digits.data() + digits.size();
    std::int64_t whole = 0;
    if (const auto [stop, error] = std::from_chars(digits.data(), end, whole);
        error == std::errc{} && stop == end) {
        return whole;
    }
    const auto number = as_number(value);
    return number && std::abs(*number) < 1e15 ? std::optional(std::llround(*number)) : std::nullopt;
}

std::optional<std::string> as_name(const Value& value) {
    return value.index() != 0 ? std::optional(as_text(value)) : std::nullopt;
}

std::optional<PlaceId> as_place_id(const Value& value) {
    return value.index() != 0 ? std::optional(place_id_of(as_text(value))) : std::nullopt;
}

struct RouteField {
    Column column;
    bool always = false; ///< written even if no route has a value
    Value (*get)(const Route&) = nullptr;
    void (*set)(Route&, const Value&) = [](Route&, const Value&) {}; ///< by default, not read back
};

/// The field of an optional member, which is read as parse(value).
template <auto member, auto parse> RouteField field_of(Column column, bool always = false) {
    return {std::move(column), always,
            [](const Route& route) { return value_or_null(route.*member); },
            [](Route& route, const Value& value) { route.*member = parse(value); }};
}

const std::vector<RouteField>& route_fields() {
    static const std::vector<RouteField> fields{
        {{"method", text},
         true,
         [](const Route& route) { return Value(route.method); },
         [](Route& route, const Value& value) { route.method = as_text(value); }},
        {{"cost", real},
         true,
         [](const Route& route) { return Value(route.price.cost); },
         [](Route& route, const Value& value) { route.price.cost = as_number(value).value_or(0); }},
        {{"length_m", real}, true, [](const Route& route) { return Value(route.price.length); }},
        {{"cells", integer}, true, [](const Route& route) { return Value(route.price.cells); }},
        field_of<&Route::stretch, as_number>({"stretch", real}, true),
        field_of<&Route::objective, as_number>({"objective", real}),
        field_of<&Route::other_cost, as_number>({"other_cost", real}),
        field_of<&Route::pair_id, as_name>({"pair_id", text}),
        field_of<&Route::run, as_integer>({"run", integer}),
        field_of<&Route::seed, as_integer>({"seed", integer}),
        field_of<&Route::extra, as_number>({"extra", real}, true),
        field_of<&Route::separation, as_number>({"separation", real}),
        field_of<&Route::crossings, as_integer>({"crossings", integer}),
        field_of<&Route::bend_cost, as_number>({"bend_cost", real}),
        field_of<&Route::fallback, as_number>({"fallback", real}),
        {{"via_m", text},
         false,
         [](const Route& route) {
             return route.vias.empty() ? Value()
                                       : fmt::format("{:.3f}", fmt::join(route.vias, " "));
         },
         [](Route& route, const Value& value) {
             std::istringstream vias(as_text(value));
             route.vias.assign(std::istream_iterator<double>(vias), {});
         }},
        field_of<&Route::from_id, as_place_id>({"from_id", integer}),
        field_of<&Route::to_id, as_place_id>({"to_id", integer})};
    return fields;
}

/// Chains parts by their nearest ends, whatever their order and direction. The first part keeps
/// its direction. Returns the widest gap that was bridged, in cells.
double join_parts(std::vector<Line> parts, Line& joined) {
    joined = std::move(parts.front());
    parts.erase(parts.begin());
    double widest = 0;
    while (!parts.empty()) {
        double least = infinity;
        auto nearest = parts.begin();
        bool at_back = true;
        bool flipped = false;
        for (auto part = parts.begin(); part != parts.end() && least > 0; ++part) {
            for (const bool back : {true, false}) {
                for (const bool flip : {false, true}) {
                    const double gap = norm((back ? joined.back() : joined.front()) -
                                            (back == flip ? part->back() : part->front()));
                    if (gap < least) {
                        std::tie(least, nearest, at_back, flipped) =
                            std::tie(gap, part, back, flip);
                    }
                }
            }
        }
        if (flipped) {
            std::reverse(nearest->begin(), nearest->end());
        }
        joined.insert(at_back ? joined.end() : joined.begin(), nearest->begin(), nearest->end());
        parts.erase(nearest);
        widest = std::max(widest, least);
    }
    return widest;
}

/// A route exported in degrees comes back a centimetre off its cell centres. That would make each
/// vertex a bend, and each diagonal step clip a cell that it only touched.
void restore_centres(Line& line) {
    const auto nearly_central = [](Point point) {
        return norm(point - centre_of(cell_at(point))) < 0.01;
    };
    if (std::all_of(line.begin(), line.end(), nearly_central)) {
        for (Point& point : line) {
            point = centre_of(cell_at(point));
        }
    }
}

/// Brings a layer's lines on to a grid.
class Placer {
  public:
    Placer(const Context& context, const VectorReader& reader, const Grid& grid)
        : m_context(context), m_grid(grid), m_name(reader.name()), m_crs(reader.crs()),
          m_to_grid(reader.reprojection_to(grid)), m_period(longitude_period(grid.crs())),
          m_from_degrees(m_crs.empty() || is_geographic(m_crs)) {}

    Line line_of(const Feature& feature) const {
        const auto refuse = [&](const std::string& problem) {
            return DataError(fmt::format("{}: feature {} {}", m_name, feature.id, problem));
        };
        std::vector<Line> parts = feature.shape.lines;
        for (Line& part : parts) {
            if (!place(part)) {
                throw refuse(fmt::format("has no place in {}. {}", crs_name(m_grid.crs()),
                                         likely_mistake(feature)));
            }
        }
        Line line;
        if (const double gap = join_parts(std::move(parts), line); gap > 1) {
            throw refuse(fmt::format("is in parts that do not meet: there is a gap of about {:.0f} "
                                     "m. Join them, or make each a feature of its own.",
                                     gap * m_grid.cell_size()));
        }
        if (!m_to_grid.is_identity() || m_period > 0) {
            restore_centres(line);
        }
        line.erase(std::unique(line.begin(), line.end()), line.end());

        const Box box = bounds_of({line, {}, {}});
        if (constexpr double widest = 6e6; norm(box.greatest - box.least) > widest) {
            throw refuse("spans more cells than any raster has. Look for a stray vertex, and "
                         "check the layer's CRS.");
        }
        if (!box.meets({{0, 0}, as_point({m_grid.columns(), m_grid.rows()})})) {
            m_context.warn(fmt::format("{} has a route wholly off the raster. {}", m_name,
                                       likely_mistake(feature)));
        }
        return line;
    }

  private:
    /// Moves each vertex to the grid's longitudes. But a short leg over the edge of a world raster
    /// leaves it, and does not become one right across it.
    void bring_round(Line& line) const {
        const Line given = line;
        for (std::size_t index = 0; index < line.size(); ++index) {
            line[index] = wrap_longitude(line[index], m_grid, m_period);
            if (index > 0 &&
                (!m_from_degrees || std::abs(given[index].x - given[index - 1].x) < m_period / 2)) {
                line[index].x -=
                    m_period * std::round((line[index].x - line[index - 1].x) / m_period);
            }
        }
    }

    /// Converts to pixel coordinates, and returns whether that could be done.
    bool place(Line& line) const {
        bool sound = m_to_grid.apply(line);
        if (m_period > 0) {
            bring_round(line);
        }
        for (Point& point : line) {
            point = snap_pixel(m_grid.to_pixel(point));
            sound = sound && norm(point) < 1e9;
        }
        return sound;
    }

    const char* likely_mistake(const Feature& feature) const {
        return layer_advice(diagnose_miss(bounds_of(feature.shape), m_crs, m_grid));
    }

    const Context& m_context;
    const Grid& m_grid;
    std::string m_name;
    std::string m_crs;
    Reprojection m_to_grid;
    double m_period;
    bool m_from_degrees;
};

/// CORRIDOR_MAX_TURN, for max-turn.
std::string record_key(const DesignMember& member) {
    std::string key = "CORRIDOR_";
    for (const char letter : std::string_view(member.name)) {
        key += letter == '-' ? '_' : static_cast<char>(std::toupper(letter));
    }
    return key;
}

} // namespace

Value value_or_null(const std::optional<PlaceId>& id) {
    return id ? std::visit([](const auto& plain) { return Value(plain); }, *id) : Value();
}

Layer routes_layer(const std::vector<Route>& routes, const Grid& grid) {
    Layer layer{"routes", Layer::Geometry::line, {{"route_id", integer}}, routes.size(), {}};
    const bool has_names = std::any_of(routes.begin(), routes.end(), [](const Route& route) {
        return route.from_id.value_or(0).index() > 0 || route.to_id.value_or(0).index() > 0;
    });
    std::vector<const RouteField*> used;
    for (const RouteField& field : route_fields()) {
        if (field.always || std::any_of(routes.begin(), routes.end(), [&](const Route& route) {
                return field.get(route).index() != 0;
            })) {
            used.push_back(&field);
            layer.columns.push_back(field.column);
            if (has_names && (field.column.name == "from_id" || field.column.name == "to_id")) {
                layer.columns.back().type = text;
            }
        }
    }
    layer.feature = [&routes, &grid, used](std::size_t index) {
        Feature feature{{}, {static_cast<std::int64_t>(index) + 1}};
        Line& line = feature.shape.lines.emplace_back(grid.to_map(routes[index].line));
        if (line.size() == 1) {
            line.push_back(line.front()); // a LineString needs two points
        }
        for (const RouteField* field : used) {
            feature.values.push_back(field->get(routes[index]));
        }
        return feature;
    };
    return layer;
}

Metadata pricing_metadata(const Pricing& pricing) {
    return {{corners_key, name_of(pricing.corners)}, {step_cost_key, name_of(pricing.step_cost)}};
}

void write_route_set(Output& output, const RouteSet& set, Metadata metadata,
                     const std::vector<Layer>& more_layers) {
    metadata.merge(set.pricing ? pricing_metadata(*set.pricing) : Metadata());
    metadata.merge(design_record(set.design));
    if (set.separation) {
        metadata[separation_key] = as_text(*set.separation);
    }
    if (!set.unjoined.empty()) {
        metadata[unjoined_key] = set.unjoined;
    }
    std::vector<Layer> layers{routes_layer(set.routes, set.grid)};
    if (set.kind == RouteSet::Kind::network) {
        const std::string driver = choose_driver(output, DataKind::vector).name;
        if (driver == "GPKG" || driver == "SQLite" || driver == "KML" || driver == "LIBKML") {
            std::ranges::move(network_layers(set), std::back_inserter(layers));
        } else {
            output.context().warn(fmt::format(
                "{} holds one layer, so the nodes are left out. Write a .gpkg to have them.",
                output.name()));
        }
    }
    layers.insert(layers.end(), more_layers.begin(), more_layers.end());
    write_layers(output, set.grid.crs(), layers, metadata);
}

RouteSet read_route_set(const Context& context, const std::string& path, const Grid& grid) {
    RouteSet set{
        .grid = grid, .routes = read_routes(context, path, grid), .name = display_name(path)};
    Metadata metadata = read_metadata(context, path, "routes");
    set.design = recorded_design(metadata, set.name);
    if (metadata.contains(corners_key) || metadata.contains(step_cost_key)) {
        const std::string corners = metadata[corners_key];
        set.pricing = {corners == name_of(Corners::none)   ? Corners::none
                       : corners == name_of(Corners::both) ? Corners::both
                                                           : Corners::one,
                       metadata[step_cost_key] == name_of(StepCost::cell) ? StepCost::cell
                                                                          : StepCost::length};
    }
    if (const auto metres = to_number(metadata[separation_key]); metres >= 0.0) {
        set.separation = metres;
    }
    if (std::ranges::count(set.routes, std::string(network_method), &Route::method) > 0) {
        set.kind = RouteSet::Kind::network;
        set.unjoined = metadata[unjoined_key];
        read_network_layers(context, path, set);
    }
    return set;
}

std::vector<Route> read_routes(const Context& context, const std::string& path, const Grid& grid) {
    std::vector<std::string> names{"route_id", "name"};
    for (const RouteField& field : route_fields()) {
        names.push_back(field.column.name);
    }
    VectorReader reader(context, {.path = path, .usual_layer = "routes", .fields = names});
    const Placer placer(context, reader, grid);
    std::size_t others = 0;
    std::vector<Route> routes;
    while (auto feature = reader.next()) {
        if (feature->shape.lines.empty()) {
            ++others;
            continue;
        }
        Route route{placer.line_of(*feature)};
        auto value = feature->values.begin();
        route.id = as_integer(*value++).value_or(std::ssize(routes) + 1);
        route.name = as_text(*value++);
        for (const RouteField& field : route_fields()) {
            field.set(route, *value++);
        }
        routes.push_back(std::move(route));
    }
    if (routes.empty()) {
        throw DataError(fmt::format("{} has no routes. Give a layer with a line.", reader.name()));
    }
    if (others > 0) {
        context.warn(fmt::format("{}: features that are not lines ({}) are left out.",
                                 reader.name(), others));
    }
    return routes;
}

Metadata design_record(const Design& design) {
    Metadata metadata;
    for (const DesignMember& member : design_members()) {
        if (member.is_set_in(design)) {
            metadata[record_key(member)] = member.text_in(design);
        }
    }
    return metadata;
}

Design recorded_design(const Metadata& metadata, const std::string& file) {
    Design design;
    for (const DesignMember& member : design_members()) {
        try {
            if (const auto item = metadata.find(record_key(member)); item != metadata.end()) {
                member.parse(item->second, design);
            }
        } catch (const UsageError& error) {
            throw DataError(fmt::format(
                "{}, metadata item {}: {}. Mend or remove it, or find the routes again.", file,
                record_key(member), error.what()));
        }
    }
    return design;
}

} // namespace corridor
