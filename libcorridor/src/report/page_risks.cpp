#include "report/markup.hpp"
#include "report/page_tables.hpp"
#include "report/palette.hpp"
#include "report/scene.hpp"
#include "stats/study_tables.hpp"

#include <fmt/core.h>

namespace corridor {
namespace {

/// Refusals in a row that cost about as much to go round, and leave the same route as the cheapest.
struct Exposure {
    double start = 0;
    double end = 0;
    std::optional<std::size_t> fallback;
    double extra = infinity; ///< of that route
    double rise = 0;         ///< the most that a reroute adds; infinite where none was found
    double worst = 0;        ///< the chainage of that
};

/// The dearest to go round comes first.
std::vector<Exposure> exposures_of(const Group& group) {
    constexpr double alike =
        2; // a stretch ends where going round costs so many times more, or less
    const double half = group.refusals.front().chainage;
    std::vector<Exposure> found;
    Interval rises; // of the stretch that goes on
    for (const Refusal& refusal : group.refusals) {
        if (refusal.is_at_a_stop) {
            rises = {};
            continue;
        }
        const double rise = group.added_by(refusal).value_or(infinity);
        if (rises.empty() || found.back().fallback != refusal.cheapest ||
            std::max(rises.high, rise) > alike * std::max(std::min(rises.low, rise), 1e-4)) {
            found.push_back({refusal.chainage - half, 0, refusal.cheapest,
                             refusal.extra.value_or(infinity), rise, refusal.chainage});
            rises = {};
        }
        rises.include(rise);
        Exposure& exposure = found.back();
        exposure.end = refusal.chainage + half;
        exposure.worst = rise > exposure.rise ? refusal.chainage : exposure.worst;
        exposure.rise = rises.high;
    }
    std::ranges::stable_sort(found, [](const Exposure& a, const Exposure& b) {
        return std::tie(a.rise, a.extra) > std::tie(b.rise, b.extra);
    });
    return found;
}

std::string exposure_table(const Study& study, std::vector<Exposure> exposures) {
    exposures.resize(std::min<std::size_t>(exposures.size(), 8));
    ResultTable table{"exposures"};
    table.add({"from", "From km", NumberFormat::kilometres}, exposures, &Exposure::start);
    table.add({"to", "To km", NumberFormat::kilometres}, exposures, &Exposure::end);
    table.add({"rise",
               study.groups.front().has_reroutes ? "Reroute adds up to"
                                                 : "Least-cost path rises by up to",
               NumberFormat::text},
              exposures, [](const Exposure& one) {
                  return one.rise < infinity ? extra_text(one.rise) : "No way round was found";
              });
    table.add({"worst", "Most at km", NumberFormat::kilometres}, exposures, &Exposure::worst);
    table.add({"route", "Fall back on", NumberFormat::text}, exposures, [&](const Exposure& one) {
        return one.fallback ? fmt::format("Route {}", study.routes[*one.fallback].route.id)
                            : "None of these routes";
    });
    table.add({"extra", "Its extra", NumberFormat::extra}, exposures,
              [](const Exposure& one) { return finite_or_null(one.extra); });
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
    add("background:#e8ebef", "An end, a via place or a pin is refused");
    add("height:2px;vertical-align:middle;background:" + css_colour(ink),
        group.has_reroutes ? "A reroute" : "A new least-cost path");

    return section(
        "refusals", "If a place is refused",
        fmt::format("A disc of radius {} is refused at each place in turn along route {}{}. A bar "
                    "is the extra of the cheapest of these routes that avoids it. "
                    "The line is what it adds to {}",
                    distance_text(study.refusal_radius), study.routes[group.chosen()].route.id,
                    study.groups.size() > 1 ? ", of the first pair" : "",
                    group.has_reroutes
                        ? "revise that route round the disc, under the whole design."
                        : "the least-cost path on the grid. That path minds only the ground, so it "
                          "may understate what a new route would cost."),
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
