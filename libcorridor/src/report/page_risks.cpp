#include "report/markup.hpp"
#include "report/page_tables.hpp"
#include "report/palette.hpp"
#include "report/scene.hpp"
#include "stats/study_tables.hpp"

#include <fmt/core.h>

namespace corridor {
namespace {

/// Refusals in a row that leave the same route as the cheapest.
struct Exposure {
    double start = 0;
    double end = 0;
    std::optional<std::size_t> fallback;
    double extra = infinity; ///< of that route
    double rise = 0;         ///< the most of the optimum; infinite where there is none
};

std::vector<Exposure> exposures_of(const Group& group) {
    const double half = group.refusals.front().chainage;
    std::vector<Exposure> found;
    bool goes_on = false;
    for (const Refusal& refusal : group.refusals) {
        if (!refusal.is_at_a_stop) {
            if (!goes_on || found.back().fallback != refusal.cheapest) {
                found.push_back({refusal.chainage - half, 0, refusal.cheapest,
                                 refusal.extra.value_or(infinity)});
            }
            found.back().end = refusal.chainage + half;
            found.back().rise = std::max(found.back().rise, refusal.rise.value_or(infinity));
        }
        goes_on = !refusal.is_at_a_stop;
    }
    std::stable_sort(found.begin(), found.end(), [](const Exposure& a, const Exposure& b) {
        return std::tie(a.extra, a.rise) > std::tie(b.extra, b.rise);
    });
    return found;
}

std::string exposure_table(const Study& study, std::vector<Exposure> exposures) {
    exposures.resize(std::min<std::size_t>(exposures.size(), 8));
    ResultTable table{"exposures"};
    table.add({"from", "From km", NumberFormat::kilometres}, exposures, &Exposure::start);
    table.add({"to", "To km", NumberFormat::kilometres}, exposures, &Exposure::end);
    table.add({"route", "Fall back on", NumberFormat::text}, exposures, [&](const Exposure& one) {
        return one.fallback          ? fmt::format("Route {}", study.routes[*one.fallback].route.id)
               : one.rise < infinity ? "None of these routes"
                                     : "Nothing, at the worst place";
    });
    table.add({"extra", "Its extra", NumberFormat::extra}, exposures,
              [](const Exposure& one) { return finite_or_null(one.extra); });
    table.add({"rise", "Least-cost path rises by up to", NumberFormat::extra}, exposures,
              [](const Exposure& one) { return finite_or_null(one.rise); });
    return exposures.empty()
               ? ""
               : "<h3>The stretches to secure first</h3>\n" + table_markup(table, false);
}

} // namespace

std::string pinch_section(const Study& study) {
    const auto group = std::find_if(study.groups.begin(), study.groups.end(),
                                    [](const Group& one) { return one.pinch_radius > 0; });
    if (group == study.groups.end()) {
        return "";
    }
    ResultTable table = pinch_points_table(study);
    table.rows.resize(std::min(table.rows.size(), most_detailed_routes));
    const std::string radius =
        study.groups.size() == 1 ? " of radius " + distance_text(group->pinch_radius) : "";
    return section(
        "pinches", "Pinch points",
        fmt::format(
            "At a pinch point, one disc{} touches every feasible route, so that one refusal there "
            "takes them all. Discs within three radii of an end or a via place do not count.{}",
            radius,
            table.rows.empty() ? "" : " <b>Least radius</b> is that of the smallest such disc."),
        group->is_all_exempt && study.groups.size() == 1
            ? "<p>Nothing can be said at this radius: all of the route is that near to one.</p>\n"
        : table.rows.empty()
            ? "<p>There is none: wherever else such a disc is refused, some route avoids it.</p>\n"
            : table_markup(table, false));
}

std::string refusal_section(const Study& study) {
    const Group& group = study.groups.front();
    if (group.refusals.empty()) {
        return "";
    }
    std::string key;
    const auto add = [&](const std::string& style, const std::string& label) {
        key += fmt::format(R"(<span><i style="{}"></i>{}</span> )", style, label);
    };
    for (const std::size_t member : group.members) {
        if (std::ranges::count(group.refusals, std::optional(member), &Refusal::cheapest) > 0) {
            add("opacity:.6;background:" + css_colour(route_colour(member)),
                fmt::format("Route {}", study.routes[member].route.id));
        }
    }
    add("background:#fbe3e5;border-top:3px solid " + css_colour(alarm),
        "None of these routes is left");
    add("background:#e8ebef", "An end or a via place is refused");
    add("height:2px;vertical-align:middle;background:" + css_colour(ink), "A new least-cost path");
    const bool minds_more = !group.vias.empty() || group.is_by_objective;
    return section(
        "refusals", "If a place is refused",
        fmt::format("A disc of radius {} is refused at each place in turn along route {}{}. A bar "
                    "is the extra of the cheapest of these routes that avoids it. "
                    "The line is what the refusal adds to the least-cost path on the grid.{}",
                    distance_text(study.refusal_radius), study.routes[group.lead].route.id,
                    study.groups.size() > 1 ? ", of the first pair" : "",
                    minds_more
                        ? " That path minds only the ground, not crossings, bends or via places, "
                          "so it may run elsewhere and understate what a new route would cost."
                        : ""),
        chart("refusal-chart") + "<p class=\"key\">" + key + "</p>\n" +
            exposure_table(study, exposures_of(group)));
}

std::string uncertainty_section(const Study& study) {
    if (!study.uncertainty ||
        std::none_of(study.groups.begin(), study.groups.end(),
                     [&](const Group& group) { return study.feasible_in(group).size() > 1; })) {
        return "";
    }
    ResultTable chances = routes_table(study).only(
        {"route_id", "name", "pair_id", "extra", "chance", "worst_regret"});
    chances.rows.resize(std::min(chances.rows.size(), most_routes_on_page));
    ResultTable factors = break_even_table(study);
    factors.rows.resize(std::min(factors.rows.size(), most_routes_on_page));
    return section(
               "uncertainty", "If the weights are wrong",
               fmt::format("In each of {} draws, every weight was multiplied by a random factor of "
                           "its own, within its uncertainty. <b>Worst regret</b> is the most that "
                           "a route came to over the best of these routes, in any draw.",
                           study.uncertainty->draws.size()),
               table_markup(chances, true)) +
           section("break-even", "What would change the choice",
                   "If one weight is multiplied by less than its lower factor, or by more than its "
                   "upper one, another route is then the best. The other weights stay as they are. "
                   "A dash means that there is no such factor.",
                   table_markup(factors, false));
}

} // namespace corridor
