#include "api/places.hpp"

#include "api/options.hpp"
#include "api/plain_data.hpp"

#include <fmt/core.h>

namespace corridor {
namespace {

PlaceSource source_of(const plan::Place& place, const std::string& member) {
    const auto* point = std::get_if<Point>(&place);
    if (point != nullptr && !(std::isfinite(point->x) && std::isfinite(point->y))) {
        throw DataError(fmt::format("--{} is not a point. Give two finite numbers.", member));
    }
    return point != nullptr ? PlaceSource(*point)
                            : required_path(std::get<plan::Source>(place), member);
}

} // namespace

PlaceFinder finder_for(const plan::Placing& placing, const Objective& objective,
                       const Context& context) {
    any_distance.check("snap", placing.snap);
    return {context, objective, parsed_member("points-crs", placing.points_crs, parse_crs),
            placing.snap, placing.id_field};
}

std::vector<Place> find_places(const plan::Places& places, const Objective& objective,
                               const Context& context) {
    std::vector<NamedPlace> wanted;
    if (places.from) {
        wanted.push_back({source_of(*places.from, "from"), "--from"});
    }
    for (const plan::Place& place : places.via) {
        wanted.push_back({source_of(place, "via"), "--via"});
    }
    if (places.to) {
        wanted.push_back({source_of(*places.to, "to"), "--to"});
    }
    return wanted.empty() ? std::vector<Place>()
                          : finder_for(places.placing, objective, context).find(wanted);
}

Line find_pins(const plan::Places& places, const Site& site, const Context& context,
               std::span<const Route> routes) {
    Line all;
    for (const plan::Place& pin : places.pin) {
        std::ranges::copy(finder_for(places.placing, Objective(site.costs, {}), context)
                              .pins(source_of(pin, "pin"), routes),
                          std::back_inserter(all));
    }
    return all;
}

std::vector<Place> find_stops(const plan::Places& places, const Site& site, RouteSettings& search,
                              const Context& context) {
    if (!places.from || !places.to) {
        throw UsageError(fmt::format("{} is required.", places.from ? "--to" : "--from"));
    }
    search.design.pins = find_pins(places, site, context);
    std::vector<Place> stops = find_places(places, objective_for(site, search), context);
    for (const Place* end : {&stops.front(), &stops.back()}) {
        if (search.exact_ends && end->points().empty()) {
            context.warn(fmt::format("--exact-ends: {} has no point on passable ground, so that "
                                     "end is at the centre of a cell.",
                                     end->is_file ? end->name : "a place that was snapped"));
        }
    }
    return stops;
}

void refuse_vias(const plan::Places& places, const char* job) {
    if (!places.via.empty() || !places.pin.empty()) {
        throw UsageError(
            fmt::format("{} does not apply to {}.", places.via.empty() ? "--pin" : "--via", job));
    }
}

} // namespace corridor
