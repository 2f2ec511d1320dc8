#include "files/route_file.hpp"

#include "base/parse.hpp"
#include "files/cad_file.hpp"
#include "files/design_record.hpp"
#include "files/exact_design.hpp"
#include "files/line_placer.hpp"
#include "files/pipe_layers.hpp"
#include "files/route_layers.hpp"
#include "files/route_pieces.hpp"
#include "files/tower_layer.hpp"
#include "files/works_layers.hpp"
#include "io/cad/cad_routes.hpp"
#include "io/output/driver.hpp"
#include "io/vector/vector_reader.hpp"
#include "route/chainage.hpp"
#include "route/overlap.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>
#include <fmt/ranges.h>

#include <charconv>
#include <iterator>
#include <sstream>

namespace corridor {
namespace {

using enum Column::Type;

constexpr const char* previous_layer = "previous";
constexpr const char* towers_field = "tower_list";
constexpr std::size_t most_records = 16; // that are compared, of a layer whose routes differ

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

/// The field of a member of a route's revision, which `changed_m` has made by then.
template <auto member, auto parse> RouteField revision_field(Column column) {
    return {std::move(column), false,
            [](const Route& route) {
                return route.revision ? value_or_null(*route.revision.*member) : Value();
            },
            [](Route& route, const Value& value) {
                if (route.revision) {
                    *route.revision.*member = parse(value);
                }
            }};
}

template <std::size_t end> RouteField join_field(const char* name) {
    return {{name, real},
            false,
            [](const Route& route) { return value_or_null(route.joins[end]); },
            [](Route& route, const Value& value) { route.joins[end] = as_number(value); }};
}

const std::vector<RouteField>& route_fields() {
    static const std::vector<RouteField> fields{
        {{"method", text},
         true,
         [](const Route& route) { return Value(route.method); },
         [](Route& route, const Value& value) { route.method = as_text(value); }},
        {{"cost", real},
         true,
         [](const Route& route) {
             return route.price.cost < infinity ? route.price.cost : Value();
         },
         [](Route& route, const Value& value) { route.price.cost = as_number(value).value_or(0); }},
        {{"length_m", real},
         true,
         [](const Route& route) { return Value(route.price.length); },
         [](Route& route, const Value& value) {
             route.price.length = as_number(value).value_or(0);
         }},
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
        field_of<&Route::to_id, as_place_id>({"to_id", integer}),
        join_field<0>("from_join_m"),
        join_field<1>("to_join_m"),
        {{"changed_m", real},
         false,
         [](const Route& route) { return route.revision ? route.revision->changed : Value(); },
         [](Route& route, const Value& value) {
             if (const auto metres = as_number(value)) {
                 route.revision = {.changed = *metres};
             }
         }},
        {{"rounding_m", real},
         false,
         [](const Route& route) { return route.rounding > 0 ? route.rounding : Value(); },
         [](Route& route, const Value& value) {
             route.rounding = as_number(value) > 0.0 ? rounding_of_degrees : route.rounding;
         }},
        revision_field<&Revision::bends_moved, as_integer>({"bends_moved", integer}),
        revision_field<&Revision::previous_objective, as_number>({"previous_objective", real}),
        revision_field<&Revision::towers_moved, as_integer>({"towers_moved", integer}),
        {{"facility_cost", real},
         false,
         [](const Route& route) { return route.works ? route.works->price.total() : Value(); },
         [](Route& route, const Value& value) { route.facility_cost = as_number(value); }},
        {{first_station_field, real},
         false,
         [](const Route& route) {
             return route.first_station != 0 ? route.first_station : Value();
         },
         [](Route& route, const Value& value) {
             route.first_station = as_number(value).value_or(0);
         }},
        {{.name = curves_field, .type = text, .is_dispensable = true},
         false,
         [](const Route& route) { return route.curves.empty() ? Value() : text_of(route.curves); },
         [](Route& route, const Value& value) {
             route.curves = parse_curves(as_text(value), route.line.size());
         }},
        {{.name = profile_field, .type = text, .is_dispensable = true},
         false,
         [](const Route& route) {
             return route.profile.empty() ? Value() : text_of(route.profile);
         },
         [](Route& route, const Value& value) { route.profile = parse_profile(as_text(value)); }}};
    return fields;
}

struct StoredRoutes {
    std::vector<Route> routes{};
    std::vector<std::string>
        records{}; ///< the different texts that they have in the record's fields
    std::string layer{};
};

StoredRoutes read_stored(const Context& context, const std::string& path, const Grid& grid) {
    std::vector<std::string> names{"route_id", "name", towers_field};
    for (const RouteField& field : route_fields()) {
        names.insert(names.end(),
                     {field.column.name, field.column.name.substr(0, longest_shapefile_name)});
    }
    names.insert(names.end(), record_fields.begin(), record_fields.end());
    VectorReader reader(context, {.path = path,
                                  .usual_layer = "routes",
                                  .fields = names,
                                  .unwanted_layer = previous_layer,
                                  .wants_heights = true});
    const LinePlacer placer(context, reader, grid);
    const bool has_radii_on_map = is_landxml(path);
    std::size_t others = 0;
    StoredRoutes stored{.layer = reader.layer_name()};
    while (auto feature = reader.next()) {
        if (feature->shape.lines.empty()) {
            ++others;
            continue;
        }
        Route route = placer.route_of(*feature);
        auto value = feature->values.begin();
        route.id = as_integer(*value++).value_or(std::ssize(stored.routes) + 1);
        route.name = as_text(*value++);
        const std::string towers = as_text(*value++);
        for (const RouteField& field : route_fields()) {
            field.set(route, value[value->index() != 0 ? 0 : 1]);
            value += 2;
        }
        std::string record;
        std::for_each(value, feature->values.end(),
                      [&](const Value& part) { record += as_text(part); });
        const auto has = [&](const char* item) { return record.find(item) != std::string::npos; };
        route.is_polygonal =
            has(" facility=overhead") ||
            (has(" straighten=") && !has(" min-radius=") && !has(" facility=road"));
        placer.restore_centres(route, !route.method.empty(),
                               route.revision || has(" exact-ends=") || has("-bearing=") ||
                                   has(" pin="));
        if (has_radii_on_map) {
            placer.rescale_radii(route, *feature);
        }
        if (!route.method.empty() && route.name == usual_route_name(route.id)) {
            route.name.clear(); // it was only given for a format that needs one
        }
        keep_design_that_fits(route, grid);
        route.towers = parse_towers(towers, route.line, grid);
        if (!route.levels.empty() && route.profile.empty()) {
            placer.warn_of_z_unit();
        }
        if (!record.empty() && std::ranges::count(stored.records, record) == 0 &&
            stored.records.size() < most_records) {
            stored.records.push_back(record);
        }
        stored.routes.push_back(std::move(route));
    }
    if (stored.routes.empty()) {
        throw DataError(fmt::format("{} has no routes. Give a layer with a line.", reader.name()));
    }
    if (others > 0) {
        context.warn(fmt::format("{}: features that are not lines ({}) are left out.",
                                 reader.name(), others));
    }
    return stored;
}

/// The first record in the routes' own fields, which stay with them where metadata does not.
std::optional<Metadata> record_in_fields(const StoredRoutes& stored, const std::string& file,
                                         const Context& context) {
    std::optional<Metadata> first;
    for (const std::string& text : stored.records) {
        const std::optional<Metadata> record = record_from_text(text, file, context);
        if (first && record && record != first) {
            context.warn(fmt::format(
                "{}: its routes were found with different designs, and all are taken to have the "
                "first. To use another, keep its routes in a file of their own.",
                file));
        }
        first = first ? first : record;
    }
    return first;
}

/// Release 0.2.0 recorded no via places, but the chainages at which each route passes them.
void infer_vias(RouteSet& set, const Context& context) {
    std::vector<Region::Builder> places;
    for (const Route& route : set.routes) {
        if (route.vias.empty()) {
            continue;
        }
        const Chainage chainage(route.line, set.grid);
        if (!route.reproduces(route.price.length, chainage.length())) {
            context.warn(fmt::format("{}: route {} was edited, and the file does not record where "
                                     "its via places are. Give them as --via.",
                                     set.name, route.id));
            continue;
        }
        places.resize(std::max(places.size(), route.vias.size()));
        for (std::size_t via = 0; via < route.vias.size(); ++via) {
            places[via].add(cell_at(chainage.at(route.vias[via])));
        }
    }
    for (Region::Builder& place : places) {
        set.design.vias.push_back({std::make_shared<Region>(place.build()), true});
    }
}

/// The lines that revised routes had before. It refers to the set.
Layer layer_of_previous(const RouteSet& set) {
    std::vector<Column> columns{{"route_id", integer}};
    if (std::ranges::any_of(set.routes, [](const Route& route) {
            return !route.revision.value().previous_curves.empty();
        })) {
        columns.push_back({curves_field, text});
    }
    return {previous_layer, Layer::Geometry::line, columns, set.routes.size(),
            [&set, count = columns.size()](std::size_t index) {
                const Revision& revision = set.routes[index].revision.value();
                Line line = set.grid.to_map(revision.previous);
                line.resize(std::max<std::size_t>(line.size(), 2), line.front());
                Feature feature{
                    {{}, {line}, {}},
                    {static_cast<std::int64_t>(index) + 1, text_of(revision.previous_curves)}};
                feature.values.resize(count);
                return feature;
            }};
}

void read_previous(const Context& context, const std::string& path, RouteSet& set) {
    try {
        for (Route& old :
             read_routes(context, split_layer_name(path).first + "|layername=" + previous_layer,
                         set.grid)) {
            if (const auto route = std::ranges::find(set.routes, old.id, &Route::id);
                route != set.routes.end() && route->revision) {
                route->revision->previous = std::move(old.line);
                route->revision->previous_curves = std::move(old.curves);
            }
        }
    } catch (const DataError&) {
        return; // a format of one layer has none
    }
}

Layer with_record(Layer layer, const std::vector<std::string>& texts) {
    for (std::size_t index = 0; index < texts.size(); ++index) {
        layer.columns.push_back(
            {record_fields.at(index), text,
             "this format cannot hold the routes' design, so they will be checked and priced "
             "without it. Write a .gpkg too, or keep the design in a --settings file."});
    }
    layer.feature = [plain = layer.feature, texts](std::size_t index) {
        Feature feature = plain(index);
        feature.values.insert(feature.values.end(), texts.begin(), texts.end());
        return feature;
    };
    return layer;
}

Layer with_descriptions(Layer layer, const std::vector<std::string>& descriptions) {
    if (!descriptions.empty()) {
        layer.columns.push_back({"description", text});
        layer.feature = [plain = std::move(layer.feature), &descriptions](std::size_t index) {
            Feature feature = plain(index);
            feature.values.emplace_back(descriptions[index]);
            return feature;
        };
    }
    return layer;
}

void warn_of_layers_left_out(const Output& output, const std::vector<Layer>& layers) {
    std::vector<std::string> names;
    for (const Layer& layer : layers) {
        if (layer.count > 0) {
            names.push_back(layer.name);
        }
    }
    if (!names.empty()) {
        output.context().warn(fmt::format(
            "{} holds one layer, so these are left out: {}. Write a .gpkg to have them.",
            output.name(), fmt::join(names, ", ")));
    }
}

} // namespace

Value value_or_null(const std::optional<PlaceId>& id) {
    return id ? std::visit([](const auto& plain) { return Value(plain); }, *id) : Value();
}

Layer routes_layer(const std::vector<Route>& routes, const Grid& grid, bool keeps_ids) {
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
    const auto is_strung = [](const Route& route) { return route.works && !route.towers.empty(); };
    const bool has_towers = std::ranges::any_of(routes, is_strung);
    if (has_towers) {
        layer.columns.push_back(
            {towers_field, text,
             "the list of towers is too long for this format, so they will be spotted afresh when "
             "it is read. Write a .gpkg or a .geojson to keep them."});
    }
    layer.has_z =
        std::ranges::any_of(routes, [](const Route& route) { return !route.levels.empty(); });
    layer.feature = [&routes, &grid, used, has_towers, is_strung, keeps_ids](std::size_t index) {
        const Route& route = routes[index];
        Feature feature{{}, {keeps_ids ? route.id : static_cast<std::int64_t>(index) + 1}};
        Line& line = feature.shape.lines.emplace_back(route.on_map.empty() ? grid.to_map(route.line)
                                                                           : route.on_map);
        feature.heights = route.levels;
        if (line.size() == 1) {
            line.push_back(line.front()); // a LineString needs two points
            feature.heights.insert(feature.heights.end(), route.levels.begin(), route.levels.end());
        }
        for (const RouteField* field : used) {
            feature.values.push_back(field->get(route));
        }
        if (has_towers) {
            feature.values.push_back(is_strung(route) ? text_of(route.towers, route.line, grid)
                                                      : Value());
        }
        return feature;
    };
    return with_quantities(std::move(layer), routes);
}

std::vector<Layer> layers_of(const RouteSet& set) {
    std::vector<Layer> layers{with_record(
        with_descriptions(routes_layer(set.routes, set.grid, set.keeps_ids), set.descriptions),
        record_as_texts(record_of(set)))};
    if (set.kind == RouteSet::Kind::network) {
        std::ranges::move(network_layers(set), std::back_inserter(layers));
    }
    if (!set.routes.empty() && set.routes.front().revision) {
        layers.push_back(layer_of_previous(set));
    }
    std::ranges::move(works_layers(set), std::back_inserter(layers));
    return layers;
}

void write_route_set(Output& output, const RouteSet& set, Metadata metadata,
                     const std::vector<Layer>& more_layers) {
    std::vector<Layer> layers = layers_of(set);
    const std::string driver = choose_driver(output, DataKind::vector).name;
    // Options are for GDAL's own writer.
    const bool is_drawing = driver == "DXF" && output.request().creation_options.empty() &&
                            output.request().layer_options.empty();
    const bool holds_layers = is_drawing || driver == "GPKG" || driver == "SQLite" ||
                              driver == "KML" || driver == "LIBKML";
    if (!holds_layers) {
        if (set.kind == RouteSet::Kind::network) {
            output.context().warn(fmt::format(
                "{} holds one layer, so the nodes are left out. Write a .gpkg to have them.",
                output.name()));
        }
        warn_of_layers_left_out(output, works_layers(set));
        layers.resize(1);
    }
    layers.insert(layers.end(), more_layers.begin(), more_layers.end());
    if (driver == landxml_format) {
        warn_of_layers_left_out(output, more_layers);
        write_landxml(output, set, layers.front());
    } else if (is_drawing) {
        write_drawing(output, set, layers.front(), std::span(layers).subspan(1));
    } else {
        metadata.merge(record_of(set));
        // These describe the routes that are being replaced.
        std::vector<std::string> stale{"nodes", "existing", previous_layer, "chain"};
        stale.insert(stale.end(), schedule_names.begin(), schedule_names.end());
        write_layers(output, set.grid.crs(), layers, metadata, stale);
    }
}

RouteSet read_route_set(const Context& context, const std::string& path, const Grid& grid) {
    StoredRoutes stored = read_stored(context, path, grid);
    RouteSet set{.grid = grid, .routes = std::move(stored.routes), .name = display_name(path)};
    join_pieces(set, context);
    Metadata metadata = read_metadata(context, path, stored.layer);
    if (metadata.empty() && !set.routes.front().method.empty()) { // a copy may have only the file's
        metadata = read_metadata(context, split_layer_name(path).first);
    }
    apply_record(metadata, set);
    if (const auto record = record_in_fields(stored, set.name, context)) {
        apply_record(*record, set);
    }
    // Earlier releases recorded less.
    if (!set.drawing && metadata[command_key].find(" --straighten") != std::string::npos) {
        set.drawing = {.straighten = true};
    }
    if (set.design.vias.empty()) {
        infer_vias(set, context);
    }
    set.design.crossings.are_minded |= std::ranges::any_of(
        set.routes, [](const Route& route) { return route.crossings && !route.method.empty(); });

    if (std::ranges::count(set.routes, std::string(network_method), &Route::method) > 0) {
        set.kind = RouteSet::Kind::network;
        read_network_layers(context, path, set);
    }
    if (set.design.facility && !set.design.facility->towers.empty()) {
        read_tower_layer(context, path, set);
    } else if (set.design.facility) {
        read_pipe_layers(context, path, set);
    }
    if (std::ranges::any_of(set.routes,
                            [](const Route& route) { return route.revision.has_value(); })) {
        read_previous(context, path, set);
    }
    return set;
}

std::vector<Route> read_routes(const Context& context, const std::string& path, const Grid& grid) {
    return read_stored(context, path, grid).routes;
}

} // namespace corridor
