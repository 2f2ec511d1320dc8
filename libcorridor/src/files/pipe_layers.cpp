#include "files/pipe_layers.hpp"

#include "base/parse.hpp"
#include "files/works_layers.hpp"
#include "route/chainage.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace corridor {
namespace {

/// A feature of the layer `pumps` or `structures`.
struct PipeItem {
    Line places;
    std::string kind;
    std::array<std::optional<double>, 2> figures;
};
using PipeItems = std::map<double, std::vector<PipeItem>>; // by route

/// Nothing if the file has no such layer.
std::optional<PipeItems> read_items(const Context& context, const std::string& path,
                                    const RouteSet& set, const std::string& layer,
                                    const std::array<const char*, 2>& figures) {
    PipeItems items;
    const std::optional<std::size_t> strays =
        read_works_layer(context, path, set, layer, {"kind", figures[0], figures[1]}, true,
                         [&](double id, const Line& places, std::span<const Value> values) {
                             items[id].push_back({places,
                                                  lowercase(trimmed(as_text(values[0]))),
                                                  {as_number(values[1]), as_number(values[2])}});
                         });
    if (!strays) {
        return std::nullopt;
    }
    const auto is_known = [&](const auto& of_route) {
        return std::ranges::any_of(set.routes, [&](const Route& route) {
            return static_cast<double>(route.id) == of_route.first;
        });
    };
    if (const auto orphans = std::ranges::find_if_not(items, is_known); orphans != items.end()) {
        context.warn(fmt::format("{}: no route has the route_id {:g}, so its {} are left out.",
                                 set.name, orphans->first, layer));
    }
    if (*strays > 0) {
        context.warn(fmt::format("{}: {} without a route_id or a place ({}) are left out.",
                                 set.name, layer, *strays));
    }
    return items;
}

/// Finds the items along one route. Throws UsageError if the line has left them, and DataError
/// for one that is at fault.
class PipeFitter {
  public:
    PipeFitter(const Route& route, const Grid& grid) : m_chainage(route.line, grid), m_grid(grid) {
        if (route.price.length > 0 && !route.reproduces(route.price.length, m_chainage.length())) {
            throw UsageError("its line has changed");
        }
    }

    std::vector<PumpStation> stations_of(std::span<const PipeItem> items) const {
        std::vector<PumpStation> stations;
        for (const auto& [places, kind, figures] : items) {
            if ((kind != "pump" && kind != "reducer") || !(figures[1] >= 0.0) ||
                figures[1] == infinity) {
                throw DataError(fmt::format("a station at {} that needs the kind pump or reducer, "
                                            "and a head_m of 0 or more",
                                            describe(m_grid.to_map(places.front()))));
            }
            stations.push_back({find(places.front(), figures[0]), kind == "pump", *figures[1]});
        }
        std::ranges::stable_sort(stations, {}, &PumpStation::chainage);
        return stations;
    }

    std::vector<Interval> drills_of(std::span<const PipeItem> items) const {
        std::vector<Interval> drills;
        for (const auto& [places, kind, figures] : items) {
            if (!kind.empty() && kind != "drill") {
                throw DataError(fmt::format("a structure at {} that is a {}, and not a drill",
                                            describe(m_grid.to_map(places.front())), kind));
            }
            Interval& drill = drills.emplace_back();
            drill.include(find(places.front(), figures[0]));
            drill.include(find(places.back(), figures[1]));
        }
        std::ranges::sort(drills, {}, &Interval::low);
        for (std::size_t at = 0; at < drills.size(); ++at) {
            if (drills[at].high < drills[at].low + nearness ||
                (at > 0 && drills[at].low < drills[at - 1].high - least_drill_overlap)) {
                throw DataError(
                    fmt::format("a drill at {} that has no length, or overlaps another",
                                describe(m_grid.to_map(m_chainage.at(drills[at].low)))));
            }
        }
        return drills;
    }

  private:
    static constexpr double nearness = 0.5; // metres, within which a place is on the line

    double find(Point place, std::optional<double> stated) const {
        // Where cells differ in size, a long leg's chainages are not quite in proportion.
        const double blur = m_grid.has_one_scale() ? 2 * rounding_of_degrees : 0;
        const auto is_at = [&](double metres) {
            return m_grid.distance(place, m_chainage.at(metres)) <= blur;
        };
        if (stated && is_at(*stated)) {
            return *stated;
        }
        if (const double off = m_chainage.distance_to(place); off > nearness) {
            throw DataError(fmt::format(
                "a station or a drill at {} that is {:.1f} m off its line. Snap it to that",
                describe(m_grid.to_map(place)), off));
        }
        const double metres = m_chainage.nearest(place);
        if (stated && std::abs(m_chainage.length() - *stated - metres) < 2 * rounding_of_degrees &&
            std::abs(*stated - metres) > nearness) {
            throw UsageError("its line has been reversed, and the flow with it");
        }
        return metres;
    }

    Chainage m_chainage;
    const Grid& m_grid;
};

} // namespace

void read_pipe_layers(const Context& context, const std::string& path, RouteSet& set) {
    const FacilityFigures& facility = set.design.facility.value();
    auto pumps = facility.has_flow()
                     ? read_items(context, path, set, "pumps", {"chainage_m", "head_m"})
                     : std::nullopt;
    auto drills = facility.has_drills()
                      ? read_items(context, path, set, "structures", {"from_m", "to_m"})
                      : std::nullopt;
    for (Route& route : pumps || drills ? set.routes : std::span<Route>()) {
        // A line that was added to the file has not been designed.
        if (!route.facility_cost) {
            continue;
        }
        try {
            const PipeFitter fitter(route, set.grid);
            const auto id = static_cast<double>(route.id);
            route.pipework = {
                pumps ? std::optional(fitter.stations_of((*pumps)[id])) : std::nullopt,
                drills ? std::optional(fitter.drills_of((*drills)[id])) : std::nullopt};
        } catch (const UsageError& error) {
            context.warn(fmt::format("{}: the pumps and drills of route {} are not kept, since {}.",
                                     set.name, route.id, error.what()));
        } catch (const DataError& error) {
            route.flaws.push_back({fmt::format("has {}", error.what()), route.line.front()});
            context.warn(fmt::format(
                "{}: route {} {}. Until then, it is priced with the cheapest pumps and drills.",
                set.name, route.id, route.flaws.back().reason));
        }
    }
}

} // namespace corridor
