#include "files/bend_layer.hpp"

namespace corridor {

Layer bend_layer(const RouteSet& set) {
    const std::vector<Route>& routes = set.routes;
    using enum Column::Type;
    const bool has_costs = set.design.bend_cost || (!routes.empty() && routes.front().bend_cost);
    const bool has_arcs = set.design.min_radius > 0;
    std::vector<Column> columns{{"route_id", integer},
                                {"bend", integer},
                                {"chainage_m", real},
                                {"deflection_deg", real},
                                {"turn", text}};
    if (has_costs) {
        columns.insert(columns.end(), {{"class", integer}, {"cost", real}});
    }
    if (has_arcs) {
        columns.insert(columns.end(),
                       {{"radius_m", real}, {"start_chainage_m", real}, {"end_chainage_m", real}});
    }

    std::vector<Feature> bends;
    for (std::size_t route = 0; route < routes.size(); ++route) {
        const Layout layout = routes[route].layout(set.grid);
        const BendCost cost = routes[route].bend_cost_under(set.design);
        std::int64_t number = 0;
        for (const Bend& bend : layout.bends) {
            Feature& feature = bends.emplace_back(Feature{
                {{set.grid.to_map(centre_of(cell_at(bend.place)))}, {}, {}},
                {static_cast<std::int64_t>(route + 1), ++number, (bend.start + bend.end) / 2,
                 bend.deflection, bend.is_left ? "left" : "right"}});
            if (has_costs) {
                const std::size_t index = bend.class_in(cost);
                feature.values.insert(feature.values.end(), {static_cast<std::int64_t>(index + 1),
                                                             cost.classes()[index].cost});
            }
            if (has_arcs) {
                feature.values.insert(feature.values.end(), {bend.radius, bend.start, bend.end});
            }
        }
    }
    const std::size_t count = bends.size();
    return {"bends", Layer::Geometry::point, std::move(columns), count,
            [bends = std::move(bends)](std::size_t index) { return bends[index]; }};
}

} // namespace corridor
