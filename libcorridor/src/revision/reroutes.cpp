#include "revision/reviser.hpp"

#include "grid/burn.hpp"

#include <fmt/format.h>

namespace corridor {

bool can_reroute(const Study& study, const Group& group, const Context& context) {
    if (study.inputs.lacks_prices() || !study.inputs.unchecked().empty()) {
        context.warn(fmt::format("reroute is left empty, since it needs the whole design. Give the "
                                 "--dem{} and --crossing-lines that the routes were found with.",
                                 study.inputs.overlay_options()));
        return false;
    }
    if (!group.best || group.is_as_stated) {
        context.warn("reroute is left empty, since it needs a feasible route whose objective "
                     "can be worked out.");
        return false;
    }
    return true;
}

void add_reroutes(Study& study, const std::function<Objective(const RouteSettings&)>& objective_for,
                  std::optional<double> change_cost, const Context& context) {
    AssessmentInputs judge = study.inputs;
    judge.own_dem = nullptr;
    Design design = judge.design;
    for (const CrossingLine& line :
         judge.crossings ? judge.crossings->lines() : std::span<const CrossingLine>()) {
        design.crossings.approach = std::max(design.crossings.approach, line.approach);
    }
    for (Group& group : study.groups) {
        if (!can_reroute(study, group, context)) {
            continue;
        }
        const StudiedRoute& best = study.routes[group.chosen()];
        Drawing drawing = drawing_of(best.route, best.drawing, design);
        if (judge.pricing.step_cost ==
            StepCost::cell) { // which prices only steps between neighbours
            if (design.min_radius > 0 || design.crossings.approach > 0 || design.grade_table ||
                design.has_bearings() || !design.pins.empty()) {
                continue;
            }
            drawing = {.neighbours = std::min(drawing.neighbours, 8)};
        }
        Route route = best.route;
        route.bend_cost = route.bend_cost.value_or(0); // as the study has priced it
        const Reviser reviser(
            objective_for({judge.pricing, drawing.neighbours, design, drawing.straighten}), judge,
            {std::move(route), change_cost});
        group.has_reroutes = true;
        parallel_for(group.refusals.size(), context, "rerouting", [&](std::size_t index) {
            Refusal& refusal = group.refusals[index];
            // The right of way must keep out of the disc too.
            const Region disc = region_near(
                {refusal.centre}, study.refusal_radius + design.row_width / 2, judge.grid());
            if (!disc.contains(best.first_cell) && !disc.contains(best.last_cell)) {
                refusal.reroute = reviser.objective_round(disc);
                refusal.reroute_extra = refusal.reroute
                                            ? extra_of(*refusal.reroute, best.route.minimised())
                                            : std::nullopt;
            }
        });
    }
}

} // namespace corridor
