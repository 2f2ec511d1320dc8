#include "files/works_layers.hpp"

#include "files/line_placer.hpp"

#include "geos/dissolve.hpp"

namespace corridor {
namespace {

Column column_of(const WorksSchedule::Field& field) {
    using Type = WorksSchedule::Field::Type;
    return {field.name, field.type == Type::integer ? Column::Type::integer
                        : field.type == Type::real  ? Column::Type::real
                                                    : Column::Type::text};
}

Layer::Geometry layer_geometry(WorksSchedule::Geometry geometry) {
    using enum WorksSchedule::Geometry;
    return geometry == point  ? Layer::Geometry::point
           : geometry == line ? Layer::Geometry::line
                              : Layer::Geometry::polygons;
}

struct ScheduledRow {
    std::int64_t route_id;
    const WorksSchedule* schedule;
    const WorksSchedule::Row* row;
};

Feature feature_of(const ScheduledRow& item, const std::vector<Column>& columns, const Grid& grid) {
    Feature feature{
        .shape = item.row->shape, .values = {item.route_id}, .heights = item.row->levels};
    for_each_vertex(feature.shape, [&](Point& point) { point = grid.to_map(point); });
    if (!feature.shape.polygons.empty()) {
        feature.shape.polygons = dissolved(std::move(feature.shape.polygons));
    }
    for (const Column& column : std::span(columns).subspan(1)) {
        feature.values.push_back(item.schedule->value(*item.row, column.name));
    }
    return feature;
}

Layer schedule_layer(const WorksSchedule& first, const RouteSet& set) {
    Layer layer{
        first.name, layer_geometry(first.geometry), {{"route_id", Column::Type::integer}}, 0, {}};
    std::vector<ScheduledRow> rows;
    std::int64_t route_id = 0;
    for (const Route& route : set.routes) {
        route_id = set.keeps_ids ? route.id : route_id + 1;
        const WorksSchedule* schedule = route.works ? route.works->schedule(first.name) : nullptr;
        if (schedule == nullptr) {
            continue;
        }
        for (const WorksSchedule::Field& field : schedule->fields) {
            if (std::ranges::count(layer.columns, field.name, &Column::name) == 0) {
                layer.columns.push_back(column_of(field));
            }
        }
        for (const WorksSchedule::Row& row : schedule->rows) {
            rows.push_back({route_id, schedule, &row});
            layer.has_z =
                layer.has_z || (!row.levels.empty() && layer.geometry != Layer::Geometry::polygons);
        }
    }
    layer.count = rows.size();
    layer.feature = [rows = std::move(rows), columns = layer.columns, &set](std::size_t index) {
        return feature_of(rows[index], columns, set.grid);
    };
    return layer;
}

} // namespace

Layer with_quantities(Layer layer, const std::vector<Route>& routes) {
    std::vector<std::string> names;
    for (const Route& route : routes) {
        for (const auto& [name, amount] :
             route.works ? route.works->quantities : Works().quantities) {
            if (std::ranges::count(layer.columns, name, &Column::name) == 0) {
                names.push_back(name);
                layer.columns.push_back({name, Column::Type::real});
            }
        }
    }
    layer.feature = [plain = layer.feature, names, &routes](std::size_t index) {
        Feature feature = plain(index);
        const Works* works = routes[index].works.get();
        for (const std::string& name : names) {
            Value& value = feature.values.emplace_back();
            for (const auto& [own, amount] :
                 works != nullptr ? works->quantities : Works().quantities) {
                value = own == name ? amount : value;
            }
        }
        return feature;
    };
    return layer;
}

std::vector<Layer> works_layers(const RouteSet& set) {
    std::vector<Layer> layers;
    for (const Route& route : set.routes) {
        for (const WorksSchedule& schedule :
             route.works ? std::span(route.works->schedules) : std::span<const WorksSchedule>()) {
            if (std::ranges::count(layers, schedule.name, &Layer::name) == 0) {
                layers.push_back(schedule_layer(schedule, set));
            }
        }
    }
    return layers;
}

std::optional<std::size_t> read_works_layer(const Context& context, const std::string& path,
                                            const RouteSet& set, const std::string& layer,
                                            std::vector<std::string> fields, bool takes_lines,
                                            const WorksVisitor& visit) {
    std::size_t strays = 0;
    fields.insert(fields.begin(), "route_id");
    try {
        VectorReader reader(context, {.path = split_layer_name(path).first + "|layername=" + layer,
                                      .fields = std::move(fields)});
        const LinePlacer placer(context, reader, set.grid);
        while (auto feature = reader.next()) {
            const std::span<const Value> values = feature->values;
            // One that is added to the only route need not say which it is of.
            const std::optional<double> id = as_number(values[0]) || set.routes.size() > 1
                                                 ? as_number(values[0])
                                                 : static_cast<double>(set.routes.front().id);
            Shape& shape = feature->shape;
            if (Line& places =
                    takes_lines && !shape.lines.empty() ? shape.lines.front() : shape.points;
                id && !places.empty() && placer.place(places)) {
                visit(*id, places, values.subspan(1));
            } else {
                ++strays;
            }
        }
    } catch (const DataError&) {
        return std::nullopt; // a format of one layer has none
    }
    return strays;
}

} // namespace corridor
