#include "stats/point_files.hpp"

#include "files/route_layers.hpp"
#include "io/table/csv.hpp"
#include "io/vector/vector_writer.hpp"
#include "stats/assessment.hpp"
#include "stats/result_table.hpp"
#include "stats/study_tables.hpp"

namespace corridor {

void write_points(Output& output, const std::string& crs, const Layer& layer) {
    if (output.extension() != "csv" && !output.extension().empty()) {
        write_layers(output, crs, {layer});
        return;
    }
    std::vector<Value> header(layer.columns.size());
    std::ranges::transform(layer.columns, header.begin(), &Column::name);
    header.insert(header.end(), {"x", "y"});
    std::string table = csv_line(header);
    for (std::size_t index = 0; index < layer.count; ++index) {
        Feature feature = layer.feature(index);
        const Point place = feature.shape.points.front();
        feature.values.insert(feature.values.end(), {place.x, place.y});
        table += csv_line(feature.values);
    }
    output.write(table);
}

Layer crossings_layer(const Study& study) {
    using enum Column::Type;
    const Grid& grid = study.inputs.grid();
    std::vector<Column> columns{{"route_id", integer},   {"chainage_m", real}, {"rule", text},
                                {"feature_id", integer}, {"angle_deg", real},  {"length_m", real}};
    if (study.inputs.crossings ||
        std::any_of(study.schedule.begin(), study.schedule.end(),
                    [](const ScheduleEntry& entry) { return !entry.label.empty(); })) {
        columns.insert(columns.end(), {{"label", text}, {"crossing_cost", real}});
    }
    const auto feature = [&study, &grid, columns](std::size_t index) {
        const ScheduleEntry& entry = study.schedule[index];
        const Crossing& crossing = entry.crossing;
        Feature point{{{grid.to_map(crossing.place)}, {}, {}},
                      {study.routes[entry.route].route.id, crossing.chainage,
                       study.terms[entry.term].name, value_or_null(entry.feature),
                       value_or_null(crossing.angle), crossing.length,
                       entry.label.empty() ? Value() : entry.label, value_or_null(entry.cost)}};
        point.values.resize(columns.size());
        return point;
    };
    return {"crossings", Layer::Geometry::point, columns, study.schedule.size(), feature};
}

Layer affected_layer(const Study& study) {
    ResultTable results = affected_table(study);
    std::vector<Column> columns;
    for (const ResultColumn& column :
         std::span(results.columns).first(results.columns.size() - 2)) {
        columns.push_back({column.key, column.format == NumberFormat::text ? Column::Type::text
                                       : column.key.ends_with("_id")       ? Column::Type::integer
                                                                           : Column::Type::real});
    }
    const auto rows =
        std::make_shared<const std::vector<std::vector<Value>>>(std::move(results.rows));
    const auto feature = [rows](std::size_t index) {
        const std::vector<Value>& row = (*rows)[index];
        return Feature{{{{std::get<double>(row.end()[-2]), std::get<double>(row.back())}}, {}, {}},
                       {row.begin(), row.end() - 2}};
    };
    return {"affected", Layer::Geometry::point, columns, rows->size(), feature};
}

Layer bend_layer(const Study& study) {
    RouteSet all{.grid = study.inputs.grid(), .design = study.inputs.design};
    for (const StudiedRoute& studied : study.routes) {
        all.routes.push_back(studied.route);
    }
    return bend_layer(all);
}

Layer profile_layer(const Study& study) {
    using enum Column::Type;
    const Grid& grid = study.inputs.grid();
    std::vector<std::pair<std::int64_t, ProfilePoint>> points;
    for (const StudiedRoute& studied : study.routes) {
        for (const ProfilePoint& point : profile_of(studied.route, study.inputs)) {
            points.emplace_back(studied.route.id, point);
        }
    }
    const std::size_t count = points.size();
    auto feature = [&grid, points = std::move(points)](std::size_t index) {
        const auto& [id, point] = points[index];
        return Feature{{{grid.to_map(point.place)}, {}, {}},
                       {id, point.chainage, finite_or_null(point.height),
                        finite_or_null(point.grade), finite_or_null(point.cost)}};
    };
    return {"profile",
            Layer::Geometry::point,
            {{"route_id", integer},
             {"chainage_m", real},
             {"elevation_m", real},
             {"grade_pct", real},
             {"cost", real}},
            count,
            std::move(feature)};
}

} // namespace corridor
