#include "base/parse.hpp"
#include "report/markup.hpp"
#include "report/page_tables.hpp"
#include "report/scene.hpp"
#include "stats/study_tables.hpp"
#include "stats/totals.hpp"

#include <fmt/core.h>
#include <fmt/ranges.h>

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
    table.add({"rise", "Going round adds up to", NumberFormat::extra}, exposures,
              [](const Exposure& one) { return finite_or_null(one.rise); });
    if (std::ranges::count(exposures, infinity, &Exposure::rise) > 0) {
        table.notes.emplace_back(
            "Where no figure is given for going round, no way round was found.");
    }
    table.add({"worst", "Most at km", NumberFormat::kilometres}, exposures, &Exposure::worst);
    table.add({"route", "Fall back on", NumberFormat::text}, exposures, [&](const Exposure& one) {
        return one.fallback ? fmt::format("Route {}", study.routes[*one.fallback].route.id)
                            : "None of these routes";
    });
    table.add({"extra", "Its extra", NumberFormat::extra}, exposures,
              [](const Exposure& one) { return finite_or_null(one.extra); });
    return exposures.empty() ? ""
                             : "<h3>The stretches to secure first</h3>\n" +
                                   table_markup("secure-first", table, [&](std::size_t row) {
                                       return pointing_at(study.groups.front().chosen(),
                                                          exposures[row].start, exposures[row].end);
                                   });
}

/// Of a route's total, what the rules add or take off.
double share_of_rules(const Study& study, std::size_t route) {
    double sum = 0;
    for (const Term& term : study.terms) {
        const TermTotals& own = term.totals[route];
        sum += term.is_rule ? std::abs(own.cost.value_or(0)) + own.crossing_cost : 0;
    }
    const double total = total_of(study.routes[route], study).value_or(0);
    return total > 0 ? sum / total : 0;
}

} // namespace

std::vector<std::string> stretches_without_fallback(const Group& group) {
    std::vector<Interval> stretches;
    bool goes_on = false;
    for (const Refusal& refusal : group.refusals) {
        const bool takes_all = !refusal.cheapest && !refusal.is_at_a_stop;
        const double half = group.refusals.front().chainage;
        if (takes_all) {
            stretches.resize(stretches.size() + (goes_on ? 0 : 1));
            stretches.back().include(refusal.chainage - half);
            stretches.back().include(refusal.chainage + half);
        }
        goes_on = takes_all;
    }
    std::vector<std::string> words(stretches.size());
    std::ranges::transform(stretches, words.begin(), [](const Interval& one) {
        const int decimals = one.high - one.low < 200 ? 2 : 1;
        return fmt::format("km {:.{}f} to {:.{}f}", one.low / 1000, decimals, one.high / 1000,
                           decimals);
    });
    return words;
}

Sections pinch_section(const Study& study) {
    const auto group = std::find_if(study.groups.begin(), study.groups.end(),
                                    [](const Group& one) { return one.pinch_radius > 0; });
    if (group == study.groups.end()) {
        return {};
    }
    ResultTable table = pinch_points_table(study);
    table.rows.resize(std::min(table.rows.size(), most_detailed_routes));
    for (ResultColumn& column : table.columns) {
        column.title = column.key == "x" || column.key == "y" ? "" : column.title;
    }
    std::vector<std::string> attributes;
    for (const Group& one : study.groups) {
        for (const PinchPoint& point : one.pinch_points) {
            attributes.push_back(pointing_at(one.lead, point.start, point.end));
        }
    }
    const bool is_one_pair = study.groups.size() == 1;
    const std::vector<std::string> stretches = stretches_without_fallback(study.groups.front());
    std::string body =
        table_markup("pinch-points", table, [&](std::size_t row) { return attributes[row]; });
    if (!stretches.empty()) {
        body += fmt::format(
            "<p>No route avoids a refusal of radius {} at {} of {}.{}</p>\n",
            distance_text(study.refusal_radius), fmt::join(stretches, ", "),
            lowercase(title_of(study, study.groups.front().chosen())),
            !table.rows.empty() ? ""
            : study.refusal_radius > group->pinch_radius
                ? " A refusal of the smaller radius above would leave a route, away from the ends."
                : " That is near an end or a place that must be passed, where the routes have to "
                  "meet.");
    } else if (table.rows.empty()) {
        body = group->is_all_exempt && is_one_pair
                   ? "<p>Nothing can be said at this radius: all of the route is that near to "
                     "one.</p>\n"
                   : "<p>There is none: wherever else such a circle is refused, some route avoids "
                     "it.</p>\n";
    }
    return section(
        "pinches", "Pinch points",
        fmt::format(
            "At a pinch point, one circle of land{} touches every route, so that one refusal there "
            "stops them all. Circles within {} of an end, or of a place that must be passed, do "
            "not count.{}",
            is_one_pair ? " of radius " + distance_text(group->pinch_radius) : "",
            is_one_pair ? distance_text(3 * group->pinch_radius) : "three radii",
            table.rows.empty() ? "" : " <b>Least radius</b> is that of the smallest such circle."),
        body);
}

Sections refusal_section(const Study& study) {
    const Group& group = study.groups.front();
    if (group.refusals.empty()) {
        return {};
    }
    return section(
        "refusals", "If a place is refused",
        fmt::format(
            "Suppose that a circle of land, of radius {}, is refused at each place in turn along "
            "route {}{}. "
            "A bar shows what it adds to fall back on the cheapest of these routes that avoids it. "
            "The line shows what it adds to {}",
            distance_text(study.refusal_radius), study.routes[group.chosen()].route.id,
            study.groups.size() > 1 ? ", of the first pair" : "",
            group.has_reroutes
                ? "go round the circle, within all the limits."
                : "go round the circle. That minds only the price of the ground, so it "
                  "may be too low."),
        chart("refusal-chart") + exposure_table(study, exposures_of(group)));
}

Sections uncertainty_sections(const Study& study) {
    if (!study.uncertainty ||
        std::none_of(study.groups.begin(), study.groups.end(),
                     [&](const Group& group) { return study.feasible_in(group).size() > 1; })) {
        return {};
    }
    ResultTable chances = routes_table(study).only(
        {"route_id", "name", "pair_id", "extra", "chance", "worst_regret"});
    chances.rows.resize(std::min(chances.rows.size(), most_routes_on_page));
    ResultTable factors = break_even_table(study);
    factors.rows.resize(std::min(factors.rows.size(), most_routes_on_page));
    factors.columns.end()[-3].title = "Below it, best route";
    factors.columns.back().title = "Above it, best route";
    const std::size_t first = study.groups.front().chosen();
    return section(
               "uncertainty", "If the prices are wrong",
               fmt::format("In each of {} trials, every rule&rsquo;s price was raised or lowered "
                           "at random, within its uncertainty. Those prices are {:.0f}% of the "
                           "total of {}; the rest did not vary. <b>Worst regret</b> is the most "
                           "that a route came to over the cheapest of these routes, in any trial.",
                           study.uncertainty->draws.size(), 100 * share_of_rules(study, first),
                           "route " + std::to_string(study.routes[first].route.id)),
               route_table("chances", chances, study)) +
           section(
               "break-even", "What would change the choice",
               "If one rule&rsquo;s price is multiplied by less than its lower factor, or by more "
               "than its "
               "upper one, another route is then the cheapest. The other prices stay as they are. "
               "A dash means that there is no such factor.",
               table_markup("break-even", factors));
}

} // namespace corridor
