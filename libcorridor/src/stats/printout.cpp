#include "stats/printout.hpp"

#include "stats/study_tables.hpp"
#include "stats/totals.hpp"

#include <corridor/grid/error.hpp>

namespace corridor {
namespace {

constexpr std::array sections{std::pair{Part::routes, &routes_table},
                              std::pair{Part::baseline, &baseline_table},
                              std::pair{Part::summary, &summary_table},
                              std::pair{Part::overlaps, &overlaps_table},
                              std::pair{Part::rules, &rules_table},
                              std::pair{Part::pinch_points, &pinch_points_table},
                              std::pair{Part::refusals, &refusals_table},
                              std::pair{Part::break_even, &break_even_table},
                              std::pair{Part::draws, &draws_table},
                              std::pair{Part::networks, &networks_table},
                              std::pair{Part::network_rules, &network_rules_table},
                              std::pair{Part::towers, &towers_table},
                              std::pair{Part::pumps, &pumps_table},
                              std::pair{Part::drills, &drills_table},
                              std::pair{Part::affected, &affected_table}};

} // namespace

Format format_for(const Output& output) {
    const std::string extension = output.extension();
    if (extension == "json" || extension == "csv") {
        return extension == "csv" ? Format::csv : Format::json;
    }
    if (!extension.empty() && extension != "txt") {
        throw UsageError(output.name() +
                         ": the figures are text. End the name in .txt, .csv or "
                         ".json, or give --format. For a page or a map, give --html or --map.");
    }
    return Format::table;
}

std::string printout(const Study& study, const PrintRequest& request) {
    if (request.format == Format::brief && !request.part) {
        return brief_comparison(study);
    }
    std::vector<ResultTable> tables;
    for (const auto& [part, make] : sections) {
        if (prints(request, part, study)) {
            tables.push_back(make(study));
        }
    }
    if (request.format == Format::csv || request.format == Format::json) {
        return request.format == Format::csv ? csv_of(tables.front()) : json_of(tables, 2);
    }
    std::string text;
    for (const ResultTable& results : tables) {
        for (const ResultTable& panel :
             results.rows.empty() ? std::vector<ResultTable>() : panels_of(results)) {
            text += (text.empty() ? "" : "\n") + text_of(panel);
        }
    }
    if (request.part == Part::pinch_points && text.empty()) {
        const bool has_tested = std::ranges::any_of(study.groups, [](const Group& group) {
            return group.pinch_radius > 0 && !group.is_all_exempt;
        });
        text = has_tested ? "No pinch points\n" : "Nothing to test for pinch points\n";
    }
    if ((request.part == Part::pumps || request.part == Part::drills) && text.empty()) {
        text = request.part == Part::pumps ? "No pumps or reducers\n" : "No drills\n";
    }
    if (!request.part && study.routes.size() > most_routes_in_full) {
        text += study.comparisons.empty() ? "" : "\nGive --table overlaps for each two routes.\n";
        text += study.terms.empty() ? "" : "\nGive --table rules for what each route crosses.\n";
    }
    return text;
}

} // namespace corridor
