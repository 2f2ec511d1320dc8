#include "report/page_tables.hpp"

#include "base/parse.hpp"
#include "base/secrets.hpp"
#include "io/gdal/text.hpp"
#include "report/plain_words.hpp"
#include "report/scene.hpp"
#include "stats/study_tables.hpp"
#include "stats/totals.hpp"

#include <fmt/core.h>

namespace corridor {
namespace {

ResultTable first_rows(ResultTable results, std::size_t most) {
    results.rows.resize(std::min(results.rows.size(), most));
    results.notes.clear();
    return results;
}

/// With the page's titles, which need no manual.
ResultTable retitled(ResultTable results) {
    static const std::map<std::string, std::string> titles{
        {"feasible", "Keeps the limits"},
        {"sharpest_turn_deg", "Sharpest turn \u00B0"},
        {"shortest_leg_m", "Shortest straight m"},
        {"smallest_angle_deg", "Smallest crossing angle \u00B0"},
        {"ground_length_m", "Along the ground km"},
        {"highest_m", "Highest point m"},
        {"steepest_grade_pct", "Steepest grade %"},
        {"steepest_dem_grade_pct", "Steepest in detail %"},
        {"price_change_share", "Rise"},
        {"anchors", "Tension and terminal towers"},
        {"max_span_m", "Longest span m"},
        {"head_loss_m", "Friction loss m"},
        {"drill_m", "Drilled m"}};
    for (ResultColumn& column : results.columns) {
        const auto title = titles.find(column.key);
        if (title != titles.end() && !column.title.empty()) {
            column.title = title->second;
        } else if (column.panel == "Quantities") {
            column.title = replace_all(
                replace_all(replace_all(column.title, "m3km", "m3\u00B7km"), "m3", "m\u00B3"), "m2",
                "m\u00B2");
        }
    }
    return results;
}

/// The figures of the first routes, with the column `total`.
ResultTable figures_of(const Study& study) {
    ResultTable all = routes_table(study);
    all.add({"total", study.labels.with_unit("Total")}, study.routes,
            [&](const StudiedRoute& studied) { return total_of(studied, study); });
    return retitled(first_rows(std::move(all), most_routes_on_page));
}

std::string meanings_in(const ResultTable& results) {
    static const std::map<std::string, std::string> meanings{
        {"stretch", "the cost of the ground over that of the cheapest 8-neighbour route"},
        {"extra", "how much more it comes to than the cheapest route that keeps the limits"},
        {"steepest_dem_grade_pct",
         "measured on the height model itself, which is finer than the costs"},
        {"largest_overlap", "the most of its length that runs close to another route"}};
    std::string markup;
    for (const ShownColumn& column : shown_columns(results)) {
        if (const auto meaning = meanings.find(column.key); meaning != meanings.end()) {
            markup += fmt::format(" <b>{}</b> is {}.", escaped(column.title), meaning->second);
        }
    }
    return markup;
}

Sections revision_section(const ResultTable& routes, const Study& study) {
    if (routes.only({"changed_m"}).columns.empty()) {
        return {};
    }
    const bool has_before = !routes.only({"previous_objective"}).columns.empty();
    return section(
        "revision", "Revision",
        std::string("<b>Changed</b> is the length that is not on the line before, and <b>Bends "
                    "moved</b> counts that line&rsquo;s bends that are gone. ") +
            (has_before
                 ? "<b>Before</b> is that line&rsquo;s total on this ground or, if it is now "
                   "barred, as its file stated it."
                 : "That line is barred and its file states no price for it, so there is no "
                   "difference to show."),
        route_table("revision",
                    routes.only({"route_id", "previous_objective", "total", "price_change",
                                 "price_change_share", "changed_m", "bends_moved", "towers_moved"}),
                    study));
}

Sections baseline_section(const Study& study, const ResultTable& routes) {
    std::vector<const Assessment*> baselines;
    for (const Group& group : study.groups) {
        if (group.baseline) {
            baselines.push_back(&*group.baseline);
        }
    }
    if (baselines.empty()) {
        return {};
    }
    ResultTable all = baseline_table(study);
    all.add({"total", study.labels.with_unit("Total")}, baselines,
            [&](const Assessment* baseline) { return total_of(*baseline, study); });
    ResultTable shown = retitled(first_rows(std::move(all), most_detailed_routes))
                            .only({"name", "pair_id", "feasible", "total", "other_cost", "length_m",
                                   "bends", "crossings", "steepest_grade_pct"});
    const Assessment& first = *baselines.front();
    for (const Fault& fault : first.faults) {
        shown.notes.push_back("The baseline " +
                              fault_in_words(fault, first.route, study.inputs.grid()) + ".");
    }
    return section(
        "baseline", "Baseline",
        fmt::format(
            "A baseline is a line to measure against, and is not one of the options. It is "
            "dashed on the map. {} <b>Gain</b> is the share of its total that a route saves.",
            first.route.method == "bfs"
                ? "This one is about the shortest way round what is forbidden, and takes no "
                  "notice of cost, so a large gain is to be expected."
                : "This one was given to be compared, and is priced as the routes are."),
        table_markup("baseline", shown) +
            route_table("gains", routes.only({"route_id", "gain"}), study));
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
    std::string markup = fmt::format("<caption>{}Within {}</caption><tr><th>Route</th>",
                                     group.pair_id ? escaped(*group.pair_id) + ". " : "",
                                     distance_text(group.separation));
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
                0.4 * pair.overlap, 100 * pair.overlap,
                row < column
                    ? distance_text(pair.distance)
                    : fmt::format("{:.{}f} km&sup2;", pair.area / 1e6, pair.area < 1e7 ? 2 : 0));
        }
    }
    return scrolling_table("overlaps", markup + "</tr>", "matrix");
}

} // namespace

std::vector<std::string> faults_in_words(const Study& study, std::size_t most) {
    std::vector<std::string> sentences;
    for (std::size_t index = 0; index < study.routes.size() && sentences.size() < most; ++index) {
        const StudiedRoute& studied = study.routes[index];
        for (const Fault& fault : studied.faults) {
            sentences.push_back(
                fmt::format("{} {}.", title_of(study, index),
                            fault_in_words(fault, studied.route, study.inputs.grid())));
        }
    }
    return sentences;
}

Sections comparison_sections(const Study& study) {
    const ResultTable all = figures_of(study);
    if (study.is_network) {
        ResultTable totals = networks_table(study);
        totals.add({"total", study.labels.with_unit("Total")}, contenders_of(study),
                   &Contender::total);
        ResultTable links = all.only({"route_id", "file", "from_id", "to_id", "feasible", "total",
                                      "length_m", "crossings", "steepest_grade_pct"});
        links.notes = faults_in_words(study, most_detailed_routes);
        return section(
                   "totals", "Totals", "Every link is priced afresh, and paid for once.",
                   table_markup("totals", retitled(totals).only({"file", "feasible", "total",
                                                                 "other_cost", "length_m", "links",
                                                                 "junctions", "crossings"}))) +
               section("links", "Links",
                       "Each runs between two places or junctions." +
                           only_first(all.rows.size(), study),
                       route_table("links", links, study));
    }
    ResultTable chief = all.only({"route_id", "name", "pair_id", "feasible", "total", "extra",
                                  "other_cost", "length_m", "largest_overlap"});
    chief.notes = faults_in_words(study, most_detailed_routes);
    return section("comparison", "Comparison",
                   "Every route is priced afresh, at the same prices." + meanings_in(chief) +
                       only_first(all.rows.size(), study),
                   route_table("comparison", chief, study)) +
           revision_section(all, study) + baseline_section(study, all);
}

Sections design_sections(const Study& study) {
    const ResultTable all = figures_of(study);
    const ResultTable shape =
        all.only({"route_id", "bends", "sharpest_turn_deg", "shortest_leg_m", "smallest_radius_m",
                  "crossings", "smallest_angle_deg", "ground_length_m", "highest_m", "climb_m",
                  "steepest_grade_pct", "steepest_dem_grade_pct"});
    return section("design", "Design",
                   "The limits and prices that apply, and each line as it is drawn." +
                       meanings_in(shape),
                   limits_in_words(study) +
                       (study.is_network ? "" : route_table("design", shape, study))) +
           section("works", "Quantities", "What is built along each line.",
                   route_table("quantities", all.only_of("Quantities"), study));
}

Sections appendix_section(const Study& study) {
    if (study.is_network) {
        return {};
    }
    const ResultTable shown =
        figures_of(study).only({"route_id", "file", "method", "run", "cells", "stretch"});
    std::string body = route_table("searches", shown, study);
    const Route& first = study.routes.front().route;
    if (study.has_several_runs() &&
        std::all_of(study.routes.begin(), study.routes.end(), [&](const StudiedRoute& studied) {
            return studied.route.run && studied.route.method == first.method;
        })) {
        body += "<h3>Over the runs</h3>\n" +
                table_markup("runs", first_rows(summary_table(study), 3 * most_detailed_routes));
    }
    return section(
        "appendix", "Appendix: how the routes were found",
        "Cells are those of the cost raster that a route passes through." + meanings_in(shown) +
            " In the files, a route&rsquo;s Total is the field <code>objective</code>, or "
            "<code>cost</code> where there is none. Where this page shows only the first "
            "rows of a table, <code>corridor-stats --table</code> gives them all.",
        body);
}

Sections overlap_section(const Study& study) {
    std::string body;
    std::size_t shown = 0;
    for (const Group& group : study.rivals()) {
        if (shown < most_detailed_routes) {
            body += overlap_matrix(study, group);
            shown += std::min(group.members.size(), most_routes_in_matrix);
        }
    }
    return section("overlap", "Overlap",
                   "The share of one route&rsquo;s length that runs close to the other. The small "
                   "figure is their greatest distance apart (upper right) or the area between them "
                   "(lower left)." +
                       only_first(shown, study),
                   body.empty() ? ""
                                : body + csv_download("overlap", first_rows(overlaps_table(study),
                                                                            most_routes_on_page)));
}

Sections provenance_section(const std::vector<Provenance>& files,
                            const std::vector<std::string>& warnings) {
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
    for (const std::string& warning :
         std::span(warnings).first(std::min(warnings.size(), most_routes_on_page))) {
        body += fmt::format("<dt>Warning</dt><dd>{}</dd>\n", escaped(warning));
    }
    return section("provenance", "Appendix: how this was made",
                   "The commands and settings that the files record, and every warning in full.",
                   body + "</dl>\n");
}

} // namespace corridor
