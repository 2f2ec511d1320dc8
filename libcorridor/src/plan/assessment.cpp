#include "plan/assessment.hpp"

#include "facility/kinds/kinds.hpp"
#include "plan/facility.hpp"
#include "revision/reviser.hpp"
#include "route/crossing_gaps.hpp"
#include "stats/study.hpp"

namespace corridor {
namespace {

/// How the routes of each group compare, and how well the choice among them stands up.
void compare_rivals(Study& study, const Site& site, const AssessOptions& options,
                    const Context& context) {
    const bool has_page = options.compared_on_page > 0;
    const bool shows_routes = has_page || prints(options.print, Part::routes, study);
    const bool shows_overlaps = prints(options.print, Part::overlaps, study);
    if (!options.skips_stretch && shows_routes &&
        (has_page || options.print.format != Format::brief)) {
        add_stretch(study, context);
    }
    choose_separations(study, options.separation);
    if (!options.skips_overlap && (shows_routes || shows_overlaps)) {
        add_comparisons(study, context,
                        shows_overlaps ? study.routes.size() : options.compared_on_page);
    }
    if (has_page || options.has_map || prints(options.print, Part::pinch_points, study)) {
        add_pinch_points(study, context, options.fallback);
    }
    if (options.refusal) {
        add_refusals(study, context, *options.refusal);
        const bool shows_reroutes = has_page || prints(options.print, Part::refusals, study);
        if (shows_reroutes && study.inputs.design.facility) {
            add_facility_reroutes(study, site, options.change_cost, context);
        } else if (shows_reroutes) {
            add_reroutes(
                study,
                [&site](const RouteSettings& settings) { return objective_for(site, settings); },
                options.change_cost, context);
        }
    }
    if (options.uncertainty) {
        add_uncertainty(study, context, {*options.uncertainty, options.draws, options.seed});
        if (options.wants_likelihood) {
            add_likelihood(study, context);
        }
    }
}

} // namespace

void AssessOptions::check_ranges() const {
    constexpr Range radius{Range::tiny, any_distance.most, "a radius above 0"};
    given.design.check();
    zero_or_more.check("change-cost", change_cost);
    any_distance.check("separation", separation);
    any_distance.check("within", within);
    radius.check("fallback", fallback);
    radius.check("refusal", refusal);
    zero_or_more.check("uncertainty", uncertainty);
    Range{1, 1e6, "a whole number from 1 to 1000000"}.check("draws", draws);
}

Study assess_routes(const Site& site, std::vector<RouteSet> sets, const AssessOptions& options,
                    const Context& context, Yardsticks yardsticks) {
    const Job job(context);
    options.check_ranges();
    if (std::ranges::all_of(sets, [](const RouteSet& set) { return set.routes.empty(); })) {
        throw UsageError("an assessment needs a route.");
    }
    if (options.uncertainty && !yardsticks.rules) {
        throw UsageError("uncertain weights need the rules.");
    }
    AssessmentInputs inputs = assessment_inputs_for(site, options.pricing);
    inputs.own_dem = OwnDem::of(site.dem, site.grid());
    Study study = study_routes(context, std::move(inputs), std::move(sets),
                               yardsticks.baseline ? &*yardsticks.baseline : nullptr,
                               with_its_resets(options.given));
    study.labels = options.labels;
    if (yardsticks.baseline) {
        add_baseline(study, context, std::move(*yardsticks.baseline));
    }
    if (yardsticks.other_costs) {
        add_other_costs(study, context, CachedRaster(yardsticks.other_costs),
                        yardsticks.other_name);
    }
    if (yardsticks.rules) {
        study.model = std::move(yardsticks.rules);
        add_rules(study, context, site.name);
        name_obstacles(study, context);
        constexpr double reach_on_page = 200; // metres, within which people mind a line
        if (options.compared_on_page > 0 || options.wants_affected ||
            options.print.part == Part::affected) {
            add_affected(study, context, options.within,
                         options.compared_on_page > 0 ? reach_on_page : 0);
        }
    }
    if (site.crossing_lines) {
        add_priced_crossings(study);
        const CrossingRules rules = site.crossing_lines->rules(true);
        for (const StudiedRoute& studied : study.routes) {
            warn_of_gaps(studied.route, rules, study.inputs.design.row_width, *site.costs, context);
        }
    }
    if (!study.is_network) {
        compare_rivals(study, site, options, context);
    }
    return study;
}

} // namespace corridor
