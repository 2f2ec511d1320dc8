#include "files/tower_layer.hpp"

#include "files/line_placer.hpp"
#include "route/chainage.hpp"

#include <fmt/format.h>

#include <map>

namespace corridor {

void read_tower_layer(const Context& context, const std::string& path, RouteSet& set) {
    std::map<double, std::vector<Tower>> by_route;
    std::size_t strays = 0;
    try {
        VectorReader reader(context, {.path = split_layer_name(path).first + "|layername=towers",
                                      .fields = {"route_id", "name"}});
        const LinePlacer placer(context, reader, set.grid);
        while (auto feature = reader.next()) {
            // A tower that is added to the only route need not say which it is of.
            const std::optional<double> id = as_number(feature->values[0]) || set.routes.size() > 1
                                                 ? as_number(feature->values[0])
                                                 : static_cast<double>(set.routes.front().id);
            if (Line& places = feature->shape.points;
                id && !places.empty() && placer.place(places)) {
                by_route[*id].push_back({places.front(), as_text(feature->values[1])});
            } else {
                ++strays;
            }
        }
    } catch (const DataError&) {
        return; // a format of one layer has none
    }
    if (strays > 0) {
        context.warn(fmt::format("{}: towers without a route_id or a point ({}) are left out.",
                                 set.name, strays));
    }
    for (Route& route : set.routes) {
        std::vector<Tower>& towers = by_route[static_cast<double>(route.id)];
        const Tower* off = route.towers.empty() ? nullptr : tower_off(route.line, towers, set.grid);
        if (off != nullptr) {
            context.warn(fmt::format(
                "{}: the tower at {} is {:.1f} m off route {}, so that route's towers are taken as "
                "they were spotted. Snap it to the line, or give the line a bend there.",
                set.name, describe(set.grid.to_map(off->place)),
                Chainage(route.line, set.grid).distance_to(off->place), route.id));
        } else if (!towers.empty()) {
            route.towers = towers;
        }
    }
}

} // namespace corridor
