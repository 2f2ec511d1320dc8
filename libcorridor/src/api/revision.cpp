#include "plan/revision.hpp"

#include "api/options.hpp"
#include "api/places.hpp"
#include "api/result.hpp"
#include "files/route_file.hpp"

#include <fmt/core.h>

namespace corridor {
namespace {

/// Refuses a site that lacks what the routes need, or warns of it.
void check_site_for(const RouteSet& old, const GivenDesign& given, const Site& site,
                    const Context& context) {
    if (given.over(old.design).minds_grade() && !site.heights) {
        throw UsageError(fmt::format(
            "{} was found with a limit or a price on grade, which needs heights. Give --dem.",
            old.name));
    }
    if (old.design.facility && !site.heights) {
        throw UsageError(fmt::format(
            "{} was found with a facility, which needs heights. Give --dem.", old.name));
    }
    if (!old.design.facility && !given.design.facility && !site.overlays.names().empty()) {
        throw UsageError(
            fmt::format("--{} applies only with --facility.", *site.overlays.names().begin()));
    }
    for (const std::string& name : site.overlays.wanting_for(old.design)) {
        context.warn(
            fmt::format("{} was found with --{}, and is revised without. Give that raster too.",
                        old.name, name));
    }
    if (old.design.crossings.are_minded && !site.crossing_lines) {
        context.warn(fmt::format(
            "{} was found with crossing lines, and is revised without. Give --crossing-lines.",
            old.name));
    }
}

RouteSet revised(const Site& site, const plan::Source& routes, const plan::Places& places,
                 const plan::RevisionOptions& options, const Context& context) {
    const plan::Search& search = options.search;
    RevisionOptions own{own_options(search.design),
                        search.pricing.corners,
                        search.pricing.step_cost,
                        search.neighbours,
                        search.straighten,
                        search.exact_ends,
                        {},
                        search.effort,
                        options.change_cost};
    read_tables(search.design, own.given.design, context);
    const RouteSet old = read_route_set(context, required_path(routes, "routes"), site.grid());
    const std::vector<Place> found = find_places(places, Objective(site.costs, {}), context);
    std::span<const Place> vias = found;
    if (places.from) {
        own.ends[0] = found.front();
        vias = vias.subspan(1);
    }
    if (places.to) {
        own.ends[1] = found.back();
        vias = vias.first(vias.size() - 1);
    }
    own.given.design.vias = vias_in(cells_of(vias));
    own.given.design.pins = find_pins(places, site, context, old.routes);
    if (!places.pin.empty() && !old.design.pins.empty()) {
        context.inform(fmt::format("--pin replaces the pins that {} records.", old.name));
    }
    check_site_for(old, own.given, site, context);
    return plan_revision(site, old, own, context);
}

} // namespace

plan::Result plan::revision(const Site& site, const Source& routes, const Places& places,
                            const RevisionOptions& options, const Control& control) {
    return result_of(&site, control, [&](Findings& findings, const Context& context) {
        findings.add_routes(revised(site.contents().priced(), routes, places, options, context));
    });
}

} // namespace corridor
