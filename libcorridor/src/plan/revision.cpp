#include "plan/revision.hpp"

#include "facility/kinds/kinds.hpp"
#include "plan/facility.hpp"
#include "revision/kept_design.hpp"
#include "revision/reviser.hpp"

#include <fmt/format.h>

namespace corridor {
namespace {

RouteSettings settings_for(const Site& site, const RouteSet& old, const RevisionOptions& options) {
    const Pricing recorded = old.pricing.value_or(Pricing());
    Design design = with_its_resets(options.given).over(old.design);
    // A recorded level belongs to the end that it was found for.
    const Line& line = old.routes.front().line;
    for (const auto& [place, level] : {std::pair{&options.ends.front(), &Design::from_level},
                                       {&options.ends.back(), &Design::to_level}}) {
        if (*place && !(*place)->cells.contains(cell_at(line.front())) &&
            !(*place)->cells.contains(cell_at(line.back()))) {
            design.*level = options.given.design.*level;
        }
    }
    design.crossings = site.crossing_lines ? site.crossing_lines->rules(true) : CrossingRules();
    const Drawing drawing = drawing_of(old.routes.front(), old.drawing, design);
    return {{options.corners.value_or(recorded.corners),
             options.step_cost.value_or(recorded.step_cost)},
            options.neighbours.value_or(drawing.neighbours),
            std::move(design),
            drawing.straighten || options.straighten || options.exact_ends,
            options.effort,
            drawing.exact_ends || options.exact_ends};
}

/// Whether the line, which may have been reversed in a GIS, suits the new ends or else the design
/// better the other way round.
bool runs_backwards(const Route& route, const std::array<std::optional<Place>, 2>& ends,
                    const AssessmentInputs& judge) {
    Route reversed = route;
    turn_round(reversed, judge.grid());
    if (ends[0] && ends[1]) {
        const auto apart = [&](const Line& line) {
            return norm(line.front() - centre_of(ends[0]->cells.first())) +
                   norm(line.back() - centre_of(ends[1]->cells.first()));
        };
        return 2 * apart(reversed.line) < apart(route.line);
    }
    return (judge.design.has_bearings() || judge.design.vias.size() > 1) &&
           assess(reversed, judge).faults.size() < assess(route, judge).faults.size();
}

/// Puts back on their pins the vertices that rounding has taken off them.
void restore_pins(Route& route, const Line& pins, const Grid& grid) {
    for (const Point pin : route.rounding > 0 ? pins : Line()) {
        for (Point& vertex : route.line) {
            if (vertex != pin && grid.distance(vertex, pin) <= route.rounding) {
                vertex = pin;
                route.on_map.clear();
            }
        }
    }
}

/// Whether the objectives that the routes state were worked out as they now would be.
bool has_same_prices(const RouteSet& old, const RouteSettings& settings) {
    const Design& before = old.design;
    return before.bend_cost == settings.design.bend_cost &&
           before.grade_cost == settings.design.grade_cost &&
           before.grade_table == settings.design.grade_table &&
           before.facility == settings.design.facility &&
           before.overlays == settings.design.overlays &&
           before.row_width == settings.design.row_width &&
           before.crossings.are_minded == settings.design.crossings.are_minded &&
           old.pricing.value_or(settings.pricing).step_cost == settings.pricing.step_cost;
}

} // namespace

RouteSet plan_revision(const Site& site, const RouteSet& old, const RevisionOptions& options,
                       const Context& context) {
    const Job job(context);
    zero_or_more.check("change-cost", options.change_cost);
    const bool is_network = old.kind == RouteSet::Kind::network;
    const bool has_many_ends =
        is_network || std::ranges::any_of(old.routes, [&](const Route& route) {
            return route.pair_id != old.routes.front().pair_id;
        });
    if (old.routes.empty() || (has_many_ends && (options.ends[0] || options.ends[1] ||
                                                 !options.given.design.vias.empty() ||
                                                 !options.given.design.pins.empty()))) {
        throw UsageError(
            fmt::format("new ends, via places and pins are for routes between two places, which {} "
                        "does not hold. Revise one of its routes by itself.",
                        old.name));
    }
    const Objective objective = objective_for(site, settings_for(site, old, options));
    AssessmentInputs judge = assessment_inputs_for(site, objective.settings().pricing);
    judge.prices_objective = true;
    judge.hold_to(objective.design());

    std::vector<Route> routes;
    for (Route before : old.routes) {
        // Steps that only need a pin or a bearing go on paying nothing for their bends.
        if (!options.straighten && !drawing_of(before, old.drawing, {}).straighten) {
            before.bend_cost = objective.settings().straighten ? std::optional(0.0) : std::nullopt;
        }
        if (runs_backwards(before, options.ends, judge) ||
            (!options.ends[0] && !options.ends[1] && !options.given.has_levels() &&
             runs_against_levels(before, judge))) {
            turn_round(before, site.grid());
            context.inform(
                fmt::format("Route {} was turned round, to run the way of its design.", before.id));
        }
        restore_pins(before, judge.design.pins, site.grid());
        if (!has_same_prices(old, objective.settings())) {
            before.price.cost = 0; // so that it states no price
        }
        const Reviser::Request request{before, options.change_cost, options.ends};
        Route& route =
            routes.emplace_back(objective.design().facility
                                    ? facility_revision(site, objective, judge, request, context)
                                    : Reviser(objective, judge, request).revised(context));
        keep_design(route, before, context);
        route.method = is_network ? network_method : "revision";
        route.pair_id = before.pair_id;
        route.from_id = options.ends[0] ? std::nullopt : before.from_id;
        route.to_id = options.ends[1] ? std::nullopt : before.to_id;
        route.separation = before.separation;
    }
    set_extras(routes);
    RouteSet set = finished_set(site, objective, std::move(routes), context);
    for (Route& link : is_network ? set.routes : std::span<Route>()) {
        link.extra.reset();
    }
    if (!site.crossing_lines) {
        set.design.crossings = old.design.crossings; // so that they show as unchecked
    }
    set.kind = old.kind;
    set.nodes = old.nodes;
    set.existing = old.existing;
    set.unjoined = old.unjoined;
    return set;
}

} // namespace corridor
