#include "stats/study_tables.hpp"

namespace corridor {
namespace {

/// Fills the columns from a layer of each route's works. The first is the route, and the last two
/// are added for the place.
ResultTable layer_table(ResultTable results, const char* layer, const Study& study) {
    for (const StudiedRoute& studied : study.routes) {
        const Works* works = studied.route.works.get();
        if (works == nullptr || works->schedule(layer) == nullptr) {
            continue;
        }
        const WorksSchedule& schedule = *works->schedule(layer);
        for (const WorksSchedule::Row& item : schedule.rows) {
            std::vector<Value>& row = results.rows.emplace_back(1, studied.route.id);
            for (const ResultColumn& column : std::span(results.columns).subspan(1)) {
                row.push_back(schedule.value(item, column.key));
            }
            const Point place = study.inputs.grid().to_map(
                (item.shape.points.empty() ? item.shape.lines.front() : item.shape.points).front());
            row.insert(row.end(), {place.x, place.y});
        }
    }
    results.columns.insert(results.columns.end(), {{"x"}, {"y"}});
    return results;
}

} // namespace

ResultTable pumps_table(const Study& study) {
    using enum NumberFormat;
    return layer_table({"pumps",
                        "Pumps and reducers",
                        {{"route_id", "Route", count},
                         {"kind", "Kind", text},
                         {"chainage_m", "Chainage m", whole},
                         {"ground_m", "Ground m", tenths},
                         {"inlet_bar", "In, bar", tenths},
                         {"outlet_bar", "Out, bar", tenths},
                         {"head_m", "Head m", tenths},
                         {"power_kw", "Power kW", whole},
                         {"cost", study.labels.with_unit("Cost")}}},
                       "pumps", study);
}

ResultTable drills_table(const Study& study) {
    using enum NumberFormat;
    return layer_table({"drills",
                        "Drills",
                        {{"route_id", "Route", count},
                         {"from_m", "From m", whole},
                         {"to_m", "To m", whole},
                         {"length_m", "Length m", whole},
                         {"cost", study.labels.with_unit("Cost")}}},
                       "structures", study);
}

ResultTable structures_table(const Study& study) {
    using enum NumberFormat;
    return layer_table({"structures",
                        "Bridges and tunnels",
                        {{"route_id", "Route", count},
                         {"kind", "Kind", text},
                         {"from_m", "From m", whole},
                         {"to_m", "To m", whole},
                         {"length_m", "Length m", whole},
                         {"cost", study.labels.with_unit("Cost")}}},
                       "structures", study);
}

} // namespace corridor
