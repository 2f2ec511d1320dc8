#include "files/tower_layer.hpp"

#include "base/parse.hpp"
#include "files/works_layers.hpp"
#include "route/chainage.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace corridor {
namespace {

/// A feature of the layer `towers`.
struct ListedTower : Tower {
    std::optional<double> height{};
};

const TowerType* type_called(std::string_view name, std::span<const TowerType> types) {
    const auto found = std::ranges::find(types, lowercase(trimmed(name)),
                                         [](const TowerType& one) { return lowercase(one.name); });
    return found != types.end() ? &*found : nullptr;
}

/// KML has one name for a placemark, and that has the tower's number before its type.
std::string type_name_in(const std::string& name, std::span<const TowerType> types) {
    const std::size_t space = name.find_first_not_of("0123456789");
    return type_called(name, types) == nullptr && space > 0 && space < name.size() &&
                   name[space] == ' '
               ? name.substr(space + 1)
               : name;
}

/// What keeps a tower from being taken as it is; empty if nothing does.
std::string flaw_of(const ListedTower& tower, const Chainage& chainage,
                    std::span<const TowerType> types) {
    const TowerType* type = type_called(tower.name, types);
    const double off = chainage.distance_to(tower.place);
    if (type == nullptr) {
        return fmt::format("is a '{}', which the table of towers lacks", tower.name);
    }
    return off > tower_tolerance ? fmt::format("is {:.2f} m off the line. Snap it to that, or give "
                                               "the line a bend there",
                                               off)
                                 : "";
}

/// Gives a route whose line is as it was the towers that are listed, or else their flaws.
void take_towers(Route& route, std::span<const ListedTower> listed, const RouteSet& set,
                 const Context& context) {
    const std::span<const TowerType> types = set.design.facility.value().towers;
    const Chainage chainage(route.line, set.grid);
    std::map<double, const ListedTower*> in_order;
    for (const ListedTower& tower : listed) {
        const double metres = chainage_of(tower, chainage, set.grid);
        const auto next = in_order.lower_bound(metres - tower_tolerance);
        const std::string flaw = next != in_order.end() && next->first < metres + tower_tolerance
                                     ? "stands on another. Delete one"
                                     : flaw_of(tower, chainage, types);
        const std::string place = describe(set.grid.to_map(tower.place));
        if (!flaw.empty()) {
            route.flaws.push_back(
                {fmt::format("has a tower at {} that {}", place, flaw), tower.place});
            context.warn(fmt::format("{}: route {} {}. Until then, its towers are priced as they "
                                     "were spotted.",
                                     set.name, route.id, route.flaws.back().reason));
            return;
        }
        in_order.emplace(metres, &tower);
        // A tower whose type was changed keeps the height of its old one.
        if (tower.height &&
            std::abs(*tower.height - type_called(tower.name, types)->height) > 0.01 &&
            towers_moved(std::array<Tower, 1>{tower}, route.towers, set.grid) == 0) {
            context.warn(fmt::format("{}: the tower at {} has the height of its type, and not its "
                                     "height_m. To change that, change its name.",
                                     set.name, place));
        }
    }
    route.towers.assign(listed.begin(), listed.end());
}

} // namespace

void read_tower_layer(const Context& context, const std::string& path, RouteSet& set) {
    std::map<double, std::vector<ListedTower>> by_route;
    const std::optional<std::size_t> strays = read_works_layer(
        context, path, set, "towers", {"name", "chainage_m", "height_m"}, false,
        [&](double id, const Line& places, std::span<const Value> values) {
            by_route[id].push_back(
                {{places.front(),
                  type_name_in(as_text(values[0]), set.design.facility.value().towers),
                  as_number(values[1]).value_or(0)},
                 as_number(values[2])});
        });
    if (!strays) {
        return;
    }
    if (*strays > 0) {
        context.warn(fmt::format("{}: towers without a route_id or a point ({}) are left out.",
                                 set.name, *strays));
    }
    for (Route& route : set.routes) {
        const std::vector<ListedTower>& listed = by_route[static_cast<double>(route.id)];
        if (route.towers.empty()) {
            route.towers.assign(listed.begin(), listed.end());
        } else if (listed.empty()) {
            context.warn(fmt::format("{}: the layer towers has none with the route_id {}, so that "
                                     "route's are taken as they were spotted.",
                                     set.name, route.id));
        } else {
            take_towers(route, listed, set, context);
        }
    }
}

} // namespace corridor
