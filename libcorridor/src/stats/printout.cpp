#include "stats/printout.hpp"

#include "base/parse.hpp"
#include "stats/study_tables.hpp"
#include "stats/totals.hpp"

#include <corridor/grid/error.hpp>

namespace corridor {

std::span<const TableMaker> table_makers() {
    static constexpr std::array makers{
        TableMaker{Part::routes, "routes", &routes_table},
        TableMaker{Part::baseline, "baseline", &baseline_table},
        TableMaker{Part::summary, "summary", &summary_table},
        TableMaker{Part::overlaps, "overlaps", &overlaps_table},
        TableMaker{Part::rules, "rules", &rules_table},
        TableMaker{Part::pinch_points, "pinch_points", &pinch_points_table},
        TableMaker{Part::refusals, "refusals", &refusals_table},
        TableMaker{Part::break_even, "break_even", &break_even_table},
        TableMaker{Part::draws, "draws", &draws_table},
        TableMaker{Part::networks, "networks", &networks_table},
        TableMaker{Part::network_rules, "network_rules", &network_rules_table},
        TableMaker{Part::towers, "towers", &towers_table},
        TableMaker{Part::pumps, "pumps", &pumps_table},
        TableMaker{Part::drills, "drills", &drills_table},
        TableMaker{Part::affected, "affected", &affected_table}};
    return makers;
}

Format format_for(const Output& output) {
    const std::string named = lowercase(output.request().format); // only by the library's callers
    if (named == "table" || named == "brief") {
        return named == "table" ? Format::table : Format::brief;
    }
    const std::string extension = named.empty() ? output.extension() : named;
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
    for (const TableMaker& table : table_makers()) {
        if (prints(request, table.part, study)) {
            tables.push_back(table.make(study));
        }
    }
    if (request.format == Format::csv || request.format == Format::json) {
        return request.format == Format::csv ? csv_of(tables.front()) : json_of(tables, 2);
    }
    std::string text;
    for (const ResultTable& results : tables) {
        for (const ResultTable& panel :
             results.rows.empty() ? std::vector<ResultTable>() : panels_of(results)) {
            text += text.empty() ? "" : "\n";
            text += text_of(panel);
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
