#include "plan/profiles.hpp"

#include "facility/kinds/kinds.hpp"

#include <fmt/format.h>

namespace corridor {
namespace {

Design design_for_profiles(const Site& site, const RouteSet& set, const ProfileOptions& options,
                           const Context& context) {
    Design design = with_its_resets(options.given).over(set.design);
    if (!design.facility || !site.heights) {
        throw UsageError(fmt::format(
            "a profile needs heights and a facility, and {} records none. Give the table of one.",
            set.name));
    }
    for (const std::string& name : site.overlays.wanting_for(design)) {
        context.warn(
            fmt::format("{} was found with --{}, and is designed without. Give that raster too.",
                        set.name, name));
    }
    if (design.crossings.are_minded && !site.crossing_lines) {
        context.warn(fmt::format("{} was found with crossing lines, which are neither priced nor "
                                 "cleared without them. Give those too.",
                                 set.name));
    }
    design.overlays = site.overlays.names();
    design.crossings = site.crossing_lines ? site.crossing_lines->rules(true) : design.crossings;
    return design;
}

} // namespace

Profiles plan_profiles(const Site& site, RouteSet set, const ProfileOptions& options,
                       const Context& context) {
    const Job job(context);
    options.given.design.check();
    set.design = design_for_profiles(site, set, options, context);
    AssessmentInputs inputs = assessment_inputs_for(site, options.pricing);
    inputs.prices_objective = options.has_costs;
    inputs.hold_to(set.design);
    for (Route& route : set.routes) {
        if (options.keeps_levels && !inputs.facility->has_own_works(route)) {
            throw DataError(
                fmt::format("route {} of {} has no {}", route.id, set.name,
                            facility_kind(set.design.facility.value().kind).if_none_kept));
        }
        if (!options.given.has_levels() && runs_against_levels(route, inputs)) {
            turn_round(route, set.grid);
            context.inform(fmt::format("Route {} was turned round, to suit the levels of its ends.",
                                       route.id));
        }
        if (!options.keeps_levels) {
            route = plan_of(std::move(route), set.grid);
            forget_works(route);
        }
        route.objective.reset();
        route.revision.reset();
    }
    std::vector<Assessment> assessed(set.routes.size());
    parallel_for(assessed.size(), context, "designing", [&](std::size_t index) {
        assessed[index] = assess(std::move(set.routes[index]), inputs);
    });

    Profiles profiles{std::move(set)};
    std::vector<Route>& routes = profiles.set.routes;
    routes.clear();
    for (Assessment& one : assessed) {
        if (!one.route.works) {
            profiles.failures.push_back(
                fmt::format("route {}: {}", one.route.id, one.why_no_works));
            continue;
        }
        for (const Fault& fault : one.faults) {
            context.warn(fmt::format("route {} {}.", one.route.id, fault.reason));
        }
        one.route.price.cost = options.has_costs ? one.route.price.cost : infinity;
        one.route.extra.reset();
        routes.push_back(std::move(one.route));
    }
    if (profiles.set.kind != RouteSet::Kind::network &&
        std::ranges::all_of(routes,
                            [](const Route& route) { return route.objective.has_value(); })) {
        set_extras(routes);
    }
    warn_of_works(routes, context);
    profiles.set.pricing = options.pricing;
    return profiles;
}

} // namespace corridor
