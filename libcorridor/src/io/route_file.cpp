#include "io/route_file.hpp"

#include "grid/walk.hpp"
#include "io/vector_reader.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>

namespace corridor {
namespace {

using enum Column::Type;

struct RouteField {
    Column column;
    bool always = false;
    Value (*get)(const Route&) = nullptr;
};

const std::vector<RouteField>& route_fields() {
    static const std::vector<RouteField> fields{
        {{"method", text}, true, [](const Route& route) { return Value(route.method); }},
        {{"cost", real}, true, [](const Route& route) { return Value(route.price.cost); }},
        {{"length_m", real}, true, [](const Route& route) { return Value(route.price.length); }},
        {{"cells", integer}, true, [](const Route& route) { return Value(route.price.cells); }},
        {{"stretch", real}, true, [](const Route& route) { return value_or_null(route.stretch); }},
        {{"objective", real},
         false,
         [](const Route& route) { return value_or_null(route.objective); }},
        {{"other_cost", real},
         false,
         [](const Route& route) { return value_or_null(route.other_cost); }},
        {{"pair_id", text}, false, [](const Route& route) { return value_or_null(route.pair_id); }},
        {{"run", integer}, false, [](const Route& route) { return value_or_null(route.run); }},
        {{"seed", integer}, false, [](const Route& route) { return value_or_null(route.seed); }}};
    return fields;
}

std::optional<std::int64_t> as_integer(const Value& value) {
    if (const auto* whole = std::get_if<std::int64_t>(&value)) {
        return *whole;
    }
    const auto number = as_number(value);
    return number && std::abs(*number) < 1e15 ? std::optional(std::llround(*number)) : std::nullopt;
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

Line line_on_grid(Feature& feature, const Reprojection& to_grid, double period, const Grid& grid,
                  const std::string& name) {
    const auto refuse = [&](const std::string& problem) {
        return DataError(fmt::format("{}: feature {} {}", name, feature.id, problem));
    };
    if (feature.shape.lines.empty()) {
        throw refuse("is not a line. Give a layer of routes.");
    }
    for (Line& part : feature.shape.lines) {
        const bool converted = to_grid.apply(part);
        for (Point& point : part) {
            if (!converted || !std::isfinite(point.x + point.y)) {
                throw refuse(fmt::format("has no place in {}. Check the layer's CRS.",
                                         crs_name(grid.crs())));
            }
            point =
                snap_pixel(grid.to_pixel(period > 0 ? wrap_longitude(point, grid, period) : point));
        }
    }
    Line line;
    if (const double gap = join_parts(std::move(feature.shape.lines), line); gap > 1) {
        throw refuse(fmt::format("is in parts that do not meet: there is a gap of about {:.0f} m. "
                                 "Join them, or make each a feature of its own.",
                                 gap * grid.cell_size()));
    }
    line.erase(std::unique(line.begin(), line.end()), line.end());
    return line;
}

} // namespace

Layer routes_layer(const std::vector<Route>& routes, const Grid& grid) {
    Layer layer{"routes", Layer::Geometry::line, {{"route_id", integer}}, routes.size(), {}};
    std::vector<const RouteField*> used;
    for (const RouteField& field : route_fields()) {
        if (field.always || std::any_of(routes.begin(), routes.end(), [&](const Route& route) {
                return field.get(route).index() != 0;
            })) {
            used.push_back(&field);
            layer.columns.push_back(field.column);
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
    constexpr std::array rules{"none", "one", "both"};
    return {{"CORRIDOR_CORNERS", rules.at(static_cast<std::size_t>(pricing.corners))},
            {"CORRIDOR_STEP_COST", pricing.step_cost == StepCost::cell ? "cell" : "length"}};
}

std::vector<Route> read_routes(const Job& job, const std::string& path, const Grid& grid) {
    VectorReader reader(job, {.path = path,
                              .usual_layer = "routes",
                              .fields = {"route_id", "method", "cost", "stretch", "objective",
                                         "other_cost", "pair_id", "run", "seed"}});
    const Reprojection to_grid = reader.reprojection_to(grid);
    const double period = longitude_period(grid.crs());
    std::vector<Route> routes;
    while (auto feature = reader.next()) {
        const std::vector<Value>& values = feature->values;
        Route route{line_on_grid(*feature, to_grid, period, grid, reader.name())};
        route.id = as_integer(values[0]).value_or(std::ssize(routes) + 1);
        route.method = as_text(values[1]);
        route.price.cost = as_number(values[2]).value_or(0);
        route.stretch = as_number(values[3]);
        route.objective = as_number(values[4]);
        route.other_cost = as_number(values[5]);
        if (values[6].index() != 0) {
            route.pair_id = as_text(values[6]);
        }
        route.run = as_integer(values[7]);
        route.seed = as_integer(values[8]);
        routes.push_back(std::move(route));
    }
    if (routes.empty()) {
        throw DataError(fmt::format("{} has no routes. Give a layer with a line.", reader.name()));
    }
    return routes;
}

} // namespace corridor
