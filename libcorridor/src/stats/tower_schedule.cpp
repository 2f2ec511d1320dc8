#include "stats/study_tables.hpp"

namespace corridor {

ResultTable towers_of(std::span<const StudiedRoute> routes, const Study& study) {
    using enum NumberFormat;
    ResultTable results{"towers",
                        "Towers",
                        {{"route_id", routes.size() > 1 ? "Route" : "", count},
                         {"number", "Tower", count},
                         {"name", "Type", text},
                         {"kind", "Kind", text},
                         {"chainage_m", "Chainage m", whole},
                         {"ground_m", "Ground m", tenths},
                         {"height_m", "Height m", tenths},
                         {"deflection_deg", "Angle deg", tenths},
                         {"span_m", "Span m", whole},
                         {"sag_m", "Sag m", tenths},
                         {"clearance_m", "Clearance m", tenths},
                         {"wind_span_m", "Wind m", whole},
                         {"weight_span_m", "Weight m", whole},
                         {"cost", study.labels.with_unit("Cost")},
                         {"x"},
                         {"y"}}};
    for (const StudiedRoute& studied : routes) {
        const Works* works = studied.route.works.get();
        const WorksSchedule* towers = works != nullptr ? works->schedule("towers") : nullptr;
        for (std::size_t at = 0; towers != nullptr && at < towers->rows.size(); ++at) {
            const WorksSchedule& spans = *works->schedule("spans");
            std::vector<Value>& row = results.rows.emplace_back(1, studied.route.id);
            for (const ResultColumn& column :
                 std::span(results.columns).subspan(1, results.columns.size() - 3)) {
                const Value own = towers->value(towers->rows[at], column.key);
                row.push_back(own.index() == 0 && at < spans.rows.size()
                                  ? spans.value(spans.rows[at], column.key)
                                  : own);
            }
            const Point place = study.inputs.grid().to_map(works->towers[at].place);
            row.insert(row.end(), {place.x, place.y});
        }
    }
    return results;
}

ResultTable towers_table(const Study& study) { return towers_of(study.routes, study); }

} // namespace corridor
