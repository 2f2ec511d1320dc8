#include "report/page_tables.hpp"

#include "base/parse.hpp"
#include "base/secrets.hpp"
#include "io/gdal/text.hpp"
#include "report/markup.hpp"
#include "report/scene.hpp"
#include "stats/study_tables.hpp"

#include <fmt/core.h>

namespace corridor {
namespace {

std::string figure(const std::string& value, const std::string& caption) {
    return fmt::format("<div><strong>{}</strong><span>{}</span></div>\n", value, caption);
}

ResultTable first_rows(ResultTable results, std::size_t most) {
    results.rows.resize(std::min(results.rows.size(), most));
    results.notes.resize(std::min(results.notes.size(), most));
    return results;
}

std::string meanings_in(const ResultTable& results) {
    static const std::map<std::string, std::string> meanings{
        {"objective",
         "the cost of the ground, with what is paid for crossings, bends, grade and any facility"},
        {"stretch", "the cost over that of the cheapest 8-neighbour route"},
        {"extra", "how much more than the best route it comes to"},
        {"steepest_dem_grade_pct", "the steepest on the DEM's own cells"},
        {"gain", "the saving on the baseline"},
        {"largest_overlap", "the most that it shares with another route"},
        {"sharpest_turn_deg", "its sharpest turn"},
        {"shortest_leg_m", "its shortest leg"},
        {"steepest_grade_pct", "the steepest along it"}};
    std::string markup;
    for (const ShownColumn& column : shown_columns(results)) {
        if (const auto meaning = meanings.find(column.key); meaning != meanings.end()) {
            markup += fmt::format(
                " <b>{}</b> is {}.",
                escaped(column.title.substr(0, column.key == "objective" ? column.key.size()
                                                                         : std::string::npos)),
                meaning->second);
        }
    }
    return markup;
}

std::string revision_section(const ResultTable& routes) {
    if (routes.only({"changed_m"}).columns.empty()) {
        return "";
    }
    const bool has_before = !routes.only({"previous_objective"}).columns.empty();
    return section(
        "revision", "Revision",
        std::string("<b>Changed</b> is the length that is not on the line before, and <b>Bends "
                    "moved</b> counts that line&rsquo;s bends that are gone. ") +
            (has_before ? "<b>Before</b> is that line&rsquo;s objective on this ground or, if it "
                          "is now barred, as its file stated it."
                        : "That line is barred and its file states no price for it, so there is no "
                          "difference to show."),
        table_markup(
            routes.only({"route_id", "previous_objective", "objective", "price_change",
                         "price_change_share", "changed_m", "bends_moved", "towers_moved"}),
            true));
}

std::string overlap_matrix(const Study& study, const Group& group) {
    const auto members =
        std::span(group.members).first(std::min(group.members.size(), most_routes_in_matrix));
    std::map<std::pair<std::size_t, std::size_t>, const Comparison*> known;
    for (const Comparison& comparison : study.comparisons) {
        known[{comparison.first, comparison.second}] = &comparison;
    }
    if (members.size() < 2 || !known.contains({members[0], members[1]})) {
        return "";
    }
    std::string markup = fmt::format(
        "<div class=\"scroll\"><table class=\"matrix\"><caption>{}Within "
        "{}</caption><tr><th></th>",
        group.pair_id ? escaped(*group.pair_id) + ". " : "", distance_text(group.separation));
    for (const std::size_t column : members) {
        markup += fmt::format(R"(<th data-route="{}">{}</th>)", column, badge_of(study, column));
    }
    for (const std::size_t row : members) {
        markup +=
            fmt::format("</tr>\n<tr><th data-route=\"{}\">{}</th>", row, badge_of(study, row));
        for (const std::size_t column : members) {
            if (row == column) {
                markup += R"(<td class="self"></td>)";
                continue;
            }
            const Comparison& pair = *known.at(std::minmax(row, column));
            markup += fmt::format(
                "<td style=\"background:rgba(0,114,178,{:.2f})\">{:.0f}%<small>{}</small></td>",
                0.55 * pair.overlap, 100 * pair.overlap,
                row < column
                    ? distance_text(pair.distance)
                    : fmt::format("{:.{}f} km&sup2;", pair.area / 1e6, pair.area < 1e7 ? 2 : 0));
        }
    }
    return markup + "</tr></table></div>\n";
}

} // namespace

std::string network_sections(const Study& study) {
    const ResultTable all = first_rows(routes_table(study), most_routes_on_page);
    ResultTable links = all.only({"route_id", "file", "from_id", "to_id", "feasible", "objective",
                                  "cost", "length_m", "crossings", "steepest_grade_pct"});
    links.notes = all.notes;
    return section("totals", "Totals", "Every link is priced afresh, and paid for once.",
                   table_markup(networks_table(study), false)) +
           section("design", "Design", "Each link is measured as it is drawn.",
                   limits_in_words(study)) +
           section("shares", "Totals by rule",
                   "What each part of the cost raster adds, and what is crossed.",
                   table_markup(network_rules_table(study), false)) +
           section("links", "Links",
                   "Each runs between two places or junctions." +
                       only_first(all.rows.size(), study, "--format csv"),
                   table_markup(links, true, false));
}

std::string key_figures(const Study& study) {
    if (study.is_network) {
        std::string markup;
        const ResultTable totals =
            networks_table(study).only({"objective", "cost", "length_m", "links", "junctions"});
        const auto number = [&](std::size_t column) {
            return as_number(totals.rows.front()[column]);
        };
        if (const auto cost = number(0) ? number(0) : number(1); cost && study.groups.size() == 1) {
            markup = figure(money_text(*cost, study),
                            number(0) ? "objective of the network" : "cost of the network") +
                     figure(distance_text(*number(2)), "its length") +
                     figure(as_text(totals.rows.front()[3]), number(3) == 1.0 ? "link" : "links") +
                     figure(as_text(totals.rows.front()[4]),
                            number(4) == 1.0 ? "junction" : "junctions");
        }
        return "<div class=\"figures\">\n" + markup + "</div>\n";
    }
    const auto feasible = std::ranges::count_if(study.routes, &StudiedRoute::feasible);
    const std::size_t count = study.routes.size();
    std::string markup;
    if (count > 1 || feasible == 0) {
        markup = feasible == std::ssize(study.routes)
                     ? figure(std::to_string(count), study.inputs.unchecked().empty()
                                                         ? "routes, all feasible"
                                                         : "routes, not fully checked")
                     : figure(fmt::format("{} of {}", feasible, count),
                              study.inputs.unchecked().empty() ? "routes feasible"
                                                               : "routes with no fault found");
    }
    const Group& group = study.groups.front();
    if (study.groups.size() > 1) {
        markup += figure(std::to_string(study.groups.size()), "pairs of ends");
    } else if (group.best) {
        const StudiedRoute& best = study.routes[*group.best];
        const Route& route = best.route;
        markup +=
            figure(money_text(group.figure_of(route), study),
                   fmt::format("{} of route {}{}", group.is_by_objective ? "objective" : "cost",
                               route.id, count > 1 ? ", the cheapest" : ""));
        markup += figure(distance_text(route.price.length), "its length");
        if (const auto& revision = route.revision; revision && revision->previous_objective) {
            const double rise = route.minimised() - *revision->previous_objective;
            markup += figure(money_text(std::abs(rise), study),
                             rise < 0 ? "less than before the revision"
                                      : "more than before the revision");
        }
        if (const auto gain = study.gain(best)) {
            markup +=
                figure(fmt::format("{:.1f}%", 100 * std::abs(*gain)),
                       *gain < 0 ? "costlier than the baseline" : "cheaper than the baseline");
        }
        double highest = 0;
        for (const StudiedRoute& studied : study.routes) {
            highest =
                std::max(highest, studied.feasible() ? studied.route.extra.value_or(infinity) : 0);
        }
        if (highest < infinity && feasible > 1) {
            markup += figure(extra_text(highest), "for the costliest alternative");
        }
        if (best.chance && feasible > 1) {
            markup += figure(fmt::format("{:.0f}%", 100 * *best.chance),
                             fmt::format("chance that route {} stays best", route.id));
        }
    }
    return "<div class=\"figures\">\n" + markup + "</div>\n";
}

std::string route_sections(const Study& study) {
    const ResultTable all = first_rows(routes_table(study), most_routes_on_page);
    ResultTable chief = all.only({"route_id", "name", "pair_id", "feasible", "objective", "cost",
                                  "extra", "gain", "other_cost", "length_m", "largest_overlap"});
    chief.notes = all.notes;
    if (std::ranges::any_of(study.groups, &Group::is_as_stated)) {
        chief.notes.emplace_back(
            "The objectives could not be reproduced here, and are as the file states them.");
    } else if (study.inputs.lacks_prices()) {
        chief.notes.emplace_back(
            "The objectives leave out what needs the DEM or the crossing lines.");
    }
    std::string body = table_markup(chief, true);
    if (const ResultTable baseline = first_rows(baseline_table(study), most_detailed_routes);
        !baseline.rows.empty()) {
        ResultTable shown =
            baseline.only({"name", "pair_id", "feasible", "objective", "cost", "other_cost",
                           "length_m", "bends", "crossings", "steepest_grade_pct"});
        shown.notes = baseline.notes;
        body += "<h3>Baseline</h3>\n" + table_markup(shown, false);
    }
    const ResultTable shape =
        all.only({"route_id", "bends", "sharpest_turn_deg", "shortest_leg_m", "smallest_radius_m",
                  "crossings", "smallest_angle_deg", "ground_length_m", "highest_m", "climb_m",
                  "steepest_grade_pct", "steepest_dem_grade_pct"});
    const std::string quantities = table_markup(all.only_of("Quantities"), true);
    return section("comparison", "Comparison",
                   "Every route is priced afresh on the same raster." + meanings_in(chief) +
                       only_first(all.rows.size(), study, "--format csv"),
                   body) +
           revision_section(all) +
           section("parts", "Parts of the objective", "What each route pays, and for what.",
                   table_markup(all.only({"route_id", "ground_cost", "crossings_cost", "bends_cost",
                                          "grade_cost", "facility_cost"}),
                                true)) +
           section("works", "Facility", "What is built along each route, and what that costs.",
                   quantities.empty()
                       ? ""
                       : "<h3>Quantities</h3>\n" + quantities + "<h3>Costs</h3>\n" +
                             table_markup(all.only_of("Parts of the facility"), true)) +
           section("design", "Design",
                   "Each route is measured as it is drawn." + meanings_in(shape),
                   limits_in_words(study) + table_markup(shape, true));
}

std::string appendix_section(const Study& study) {
    const ResultTable shown = first_rows(routes_table(study), most_routes_on_page)
                                  .only({"route_id", "file", "method", "run", "cells", "stretch"});
    std::string body = table_markup(shown, true);
    const Route& first = study.routes.front().route;
    if (study.has_several_runs() &&
        std::all_of(study.routes.begin(), study.routes.end(), [&](const StudiedRoute& studied) {
            return studied.route.run && studied.route.method == first.method;
        })) {
        body += "<h3>Over the runs</h3>\n" +
                table_markup(first_rows(summary_table(study), 3 * most_detailed_routes), false);
    }
    return section("appendix", "Appendix: how the routes were found",
                   "Cells are those of the cost raster that a route passes through." +
                       meanings_in(shown),
                   body);
}

std::string overlap_section(const Study& study) {
    std::string body;
    std::size_t shown = 0;
    for (const Group& group : study.groups) {
        if (shown < most_detailed_routes) {
            body += overlap_matrix(study, group);
            shown += std::min(group.members.size(), most_routes_in_matrix);
        }
    }
    return section("overlap", "Overlap",
                   "The share of one route&rsquo;s length that runs close to the other. The small "
                   "figure is their greatest distance apart (upper right) or the area between them "
                   "(lower left)." +
                       only_first(shown, study, "--table overlaps"),
                   body);
}

std::string provenance_section(const std::vector<Provenance>& files) {
    std::string body = "<dl>\n";
    for (Provenance file : files) {
        body += fmt::format("<dt>{}</dt><dd><b>{}</b>", escaped(file.role), escaped(file.file));
        for (auto& [key, value] : file.metadata) {
            value = without_secrets(value); // earlier releases stored them
        }
        if (const auto command = file.metadata.extract(command_key)) {
            body += "<code>" + escaped(command.mapped()) + "</code>";
        }
        file.metadata.erase(format_key);
        std::string settings;
        for (auto& [key, value] : file.metadata) {
            if (constexpr std::size_t longest = 2000;
                value.size() > longest) { // as the cells of a via place
                value = value.substr(0, longest) + "...";
            }
            const auto number = value.size() > 12 && value.find('.') != std::string::npos
                                    ? to_number(value)
                                    : std::nullopt;
            settings += fmt::format("{}{} {}", settings.empty() ? "" : " · ",
                                    replace_all(lowercase(key.substr(key.find('_') + 1)), "_", " "),
                                    number ? fmt::format("{:.7g}", *number) : value);
        }
        body += "<small>" + escaped(settings) + "</small></dd>\n";
    }
    return section("provenance", "Appendix: how this was made",
                   "The commands and settings that the files record.", body + "</dl>\n");
}

} // namespace corridor
