#include "report/page_data.hpp"
#include "report/page_tables.hpp"
#include "stats/study_tables.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace corridor {
namespace {

constexpr std::size_t most_rows = 2'000; // of one schedule, for all routes

/// The items of one route, from a list that is in the order of the routes.
template <typename Item>
std::span<const Item> of_route(const std::vector<Item>& items, std::size_t route) {
    const auto own = std::ranges::equal_range(items, route, {}, &Item::route);
    return {own.begin(), own.end()};
}

/// How many routes, from the first, fit a schedule whole. The first is always among them.
template <typename Item> std::size_t routes_that_fit(const std::vector<Item>& items) {
    return std::min(items.size() > most_rows ? std::max<std::size_t>(items[most_rows].route, 1)
                                             : most_detailed_routes,
                    most_detailed_routes);
}

std::string file_name(const char* what, const Study& study, std::size_t route) {
    return fmt::format("{}-{}", what, study.routes[route].route.id);
}

std::string crossing_table(const std::string& name, std::span<const ScheduleEntry> entries,
                           const Study& study) {
    using enum NumberFormat;
    const std::size_t all = entries.size();
    entries = entries.first(std::min(all, most_rows));
    ResultTable table{"crossings"};
    table.add({"link", study.is_network ? "Link" : "", count}, entries,
              [&](const ScheduleEntry& entry) { return study.routes[entry.route].route.id; });
    table.add({"km", "At km", kilometres}, entries,
              [](const ScheduleEntry& entry) { return entry.crossing.chainage; });
    table.add({"rule", "Rule", text}, entries,
              [&](const ScheduleEntry& entry) { return study.terms[entry.term].name; });
    table.add({"feature", "Feature", text}, entries,
              [](const ScheduleEntry& entry) { return feature_name(entry); });
    table.add({"angle", "Angle \u00B0", whole}, entries,
              [](const ScheduleEntry& entry) { return entry.crossing.angle; });
    table.add({"length", "Inside m", whole}, entries, [](const ScheduleEntry& entry) {
        return entry.crossing.length > 0 ? entry.crossing.length : Value();
    });
    table.add({"cost", study.labels.with_unit("Price")}, entries, &ScheduleEntry::cost);
    if (entries.size() < all) {
        table.notes.push_back(fmt::format("These are the first {} of {}.", entries.size(), all));
    }
    return table_markup(name, table, [&](std::size_t row) {
        const Crossing& crossing = entries[row].crossing;
        return pointing_at(entries[row].route, crossing.chainage,
                           crossing.chainage + crossing.length);
    });
}

/// One route's rows of a table of all, which point at the chainages in two of its columns.
std::string works_table(const char* what, const ResultTable& all, const Study& study,
                        std::size_t route, std::array<const char*, 2> chainages) {
    ResultTable own{all.key, all.title, all.columns};
    std::ranges::copy_if(all.rows, std::back_inserter(own.rows),
                         [&](const std::vector<Value>& row) {
                             return row.front() == Value(study.routes[route].route.id);
                         });
    own.columns.front().title.clear();
    const ResultTable places = own.only({chainages[0], chainages[1]});
    return table_markup(file_name(what, study, route), own, [&](std::size_t row) {
        return pointing_at(route, as_number(places.rows[row][0]).value_or(0),
                           as_number(places.rows[row][1]).value_or(0));
    });
}

Sections works_schedule(const Study& study, const char* id, const char* heading,
                        const std::string& introduction, ResultTable all,
                        std::array<const char*, 2> chainages) {
    for (ResultColumn& column : all.columns) {
        if (column.key == "chainage_m" || column.key == "from_m" || column.key == "to_m") {
            column = {column.key,
                      column.key == "chainage_m" ? "At km"
                      : column.key == "from_m"   ? "From km"
                                                 : "To km",
                      NumberFormat::kilometres};
        }
    }
    const std::size_t count = routes_with_works_shown(study);
    return section(id, heading, introduction + only_first(count, study),
                   for_each_route(study, count, [&](std::size_t route) {
                       return works_table(id, all, study, route, chainages);
                   }));
}

} // namespace

Sections schedule_section(const Study& study) {
    const std::vector<ScheduleEntry> crossings = real_crossings(study);
    const std::size_t count = study.is_network ? study.routes.size() : routes_that_fit(crossings);
    return section(
        "schedule", "Schedule of crossings",
        "Each line that is crossed and each area that is entered, in order from the start." +
            std::string(study.has_pipework() ? " One that is drilled is paid for with its drill."
                                             : "") +
            only_first(count, study),
        study.is_network ? crossing_table("crossings", crossings, study)
                         : for_each_route(study, count, [&](std::size_t route) {
                               return crossing_table(file_name("crossings", study, route),
                                                     of_route(crossings, route), study);
                           }));
}

Sections schedule_of_affected(const Study& study, const View& view) {
    constexpr std::size_t most_for_a_route = 200;
    const std::size_t count = std::min(most_rows / most_for_a_route, study.routes.size());
    const auto table_for = [&](const std::string& name, std::span<const Affected> all) {
        std::vector<Affected> nearest(all.begin(), all.end());
        std::ranges::stable_sort(nearest, {}, &Affected::distance);
        nearest.resize(std::min(nearest.size(), most_for_a_route));
        std::ranges::stable_sort(
            nearest, {}, [](const Affected& one) { return std::pair(one.route, one.chainage); });
        ResultTable table = affected_of(nearest, study);
        table.columns.front().title = study.is_network ? "Link" : "";
        table = table.only({"route_id", "chainage_m", "rule", "label", "feature_id", "distance_m",
                            "side", "length_m", "row_area_m2"});
        if (nearest.size() < all.size()) {
            table.notes.push_back(
                fmt::format("These are the {} nearest of {}.", nearest.size(), all.size()));
        }
        return table_markup(name, table, [&](std::size_t row) {
            const Affected& one = nearest[row];
            const Point dot = view.to_dot(one.place);
            return pointing_at(one.route, one.chainage, one.chainage) +
                   fmt::format(R"( data-place="{:.2f} {:.2f}")", dot.x, dot.y);
        });
    };
    return section("neighbours", "Schedule of features nearby",
                   "The side is as seen from the start. <b>Inside</b> is the length of line within "
                   "the feature, and "
                   "<b>Land taken</b> its area within the right of way." +
                       (study.is_network ? "" : only_first(count, study)),
                   study.affected.empty() ? ""
                   : study.is_network     ? table_for("nearby", study.affected)
                                          : for_each_route(study, count, [&](std::size_t route) {
                                            return table_for(file_name("nearby", study, route),
                                                                 of_route(study.affected, route));
                                        }));
}

Sections works_sections(const Study& study) {
    const std::size_t count = routes_with_works_shown(study);
    const std::string charts = for_each_route(study, count, [&](std::size_t route) {
        return study.routes[route].route.works
                   ? fmt::format("<div data-section=\"{}\"></div>\n", route)
                   : "";
    });
    const auto long_section = [&](const char* heading, const char* introduction) {
        return section("long-section", heading, introduction + only_first(count, study), charts);
    };
    constexpr std::array at_chainage{"chainage_m", "chainage_m"};
    constexpr std::array between_chainages{"from_m", "to_m"};
    if (charts.empty()) {
        return {};
    }
    if (study.has_towers()) {
        return long_section("Long section", "The wire is drawn when it is hottest, and so lowest. "
                                            "Heights are exaggerated.") +
               works_schedule(
                   study, "towers", "Schedule of towers",
                   "The span, its sag and its least clearance are those ahead of the tower. "
                   "<b>Wind</b> and "
                   "<b>Weight</b> are the lengths of wire whose wind load and weight it carries.",
                   towers_table(study), at_chainage);
    }
    if (study.has_pipework()) {
        return (study.inputs.design.has_flow()
                    ? long_section("Hydraulic grade line",
                                   "The grade line is the level to which the liquid would rise in "
                                   "an open standpipe. "
                                   "It must stay above the line of least pressure, or the pipe "
                                   "would not run full, and below that of greatest pressure.")
                    : long_section("Long section",
                                   "The ground along the pipe. Heights are exaggerated.")) +
               works_schedule(study, "pumps", "Pumps and reducers",
                              "The price of a pump includes its power, over the line&rsquo;s life.",
                              pumps_table(study), at_chainage) +
               works_schedule(study, "drills", "Drills",
                              "Here the pipe is drilled under the ground, and has no trench.",
                              drills_table(study), between_chainages);
    }
    return long_section(
               "Long section",
               "The level of the road, and of the ground under it. Heights are exaggerated.") +
           works_schedule(study, "structures", "Bridges and tunnels", "", structures_table(study),
                          between_chainages) +
           section("mass-haul", "Mass haul",
                   "The earth that has been cut so far, less what the fill so far takes. The curve "
                   "rises through a cutting "
                   "and falls along a bank, and earth balances between two places at one height.",
                   chart("mass-chart"));
}

} // namespace corridor
