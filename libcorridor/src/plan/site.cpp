#include "plan/site.hpp"

#include "facility/kinds/kinds.hpp"
#include "route/crossing_gaps.hpp"
#include "routing/router.hpp"
#include "stats/hidden_faults.hpp"

namespace corridor {

Objective objective_for(const Site& site, RouteSettings settings, Goal goal) {
    settings.check_ranges();
    settings.design.overlays =
        settings.design.facility ? site.overlays.names() : std::set<std::string>();
    check_facility(settings.design);
    if (settings.design.facility) {
        if (!site.heights) {
            throw UsageError("a facility needs the heights of the ground.");
        }
        settings.straighten = settings.exact_ends = true;
    }
    // A cost corridor has always taken long steps under either rule for their cost.
    RouteSettings checked = settings;
    checked.neighbours =
        goal == Goal::totals ? std::min(settings.neighbours, 8) : settings.neighbours;
    checked.check();
    if (settings.design.minds_grade() &&
        !(site.heights && site.heights->grid().has_cells_of(site.grid()))) {
        throw UsageError("a limit or a price on grade needs the heights of a DEM.");
    }
    settings.design.crossings =
        site.crossing_lines
            ? site.crossing_lines->rules(settings.straighten || goal == Goal::totals)
            : CrossingRules();
    if (goal == Goal::totals) {
        settings.design.crossings.approach = 0;
    }
    return {site.costs, std::move(settings), site.heights};
}

Objective objective_between(const Site& site, const RouteSettings& settings,
                            std::span<const Place> places) {
    const Objective objective = objective_for(site, settings);
    return places.size() == 2 && settings.design.pins.empty()
               ? joining(joining(objective, places[0]), places[1])
               : objective;
}

std::vector<Region> stops_of(std::span<const Place> places) {
    if (places.size() < 2 || std::ranges::any_of(places, &Region::empty, &Place::cells)) {
        throw UsageError("a route needs a start and an end, and each of its places a cell.");
    }
    return cells_of(places);
}

std::optional<BuildingGround> building_ground_of(const Site& site) {
    if (!site.heights) {
        return std::nullopt;
    }
    const Grid& grid = site.grid();
    return BuildingGround{site.overlays, grid,
                          site.terrain ? site.terrain() : Terrain(site.heights, grid),
                          site.crossing_lines ? site.crossing_lines->rules(true).lines : nullptr,
                          without_corridor(site.costs)};
}

AssessmentInputs assessment_inputs_for(const Site& site, const Pricing& pricing) {
    AssessmentInputs inputs = assessment_inputs(site.costs, site.heights, pricing);
    if (site.crossing_lines) {
        inputs.crossings = std::make_shared<CrossingCheck>(site.crossing_lines->all(), site.grid());
    }
    inputs.building_ground = [site] { return building_ground_of(site); };
    return inputs;
}

RouteSet finished_set(const Site& site, const Objective& objective, std::vector<Route> routes,
                      const Context& context, std::span<const Region> vias) {
    RouteSet set = route_set_of(objective, std::move(routes));
    if (!vias.empty()) {
        mark_vias(set.routes, vias, set.grid);
        set.design.vias = vias_in(vias);
    }
    warn_of_hidden_faults(set, objective.settings().straighten, site.dem ? site.dem : site.heights,
                          context);
    for (const Route& route : set.design.crossings.lines ? set.routes : std::span<Route>()) {
        warn_of_gaps(route, set.design.crossings, set.design.row_width, *site.costs, context);
    }
    warn_of_works(set.routes, context);
    return set;
}

} // namespace corridor
