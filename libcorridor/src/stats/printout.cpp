#include "stats/printout.hpp"

#include "stats/study_tables.hpp"

#include <corridor/grid/error.hpp>

namespace corridor {
namespace {

struct Section {
    Part part;
    ResultTable (*make)(const Study&);
};

constexpr std::array sections{Section{Part::routes, routes_table},
                              Section{Part::baseline, baseline_table},
                              Section{Part::summary, summary_table},
                              Section{Part::overlaps, overlaps_table},
                              Section{Part::rules, rules_table},
                              Section{Part::pinch_points, pinch_points_table},
                              Section{Part::refusals, refusals_table},
                              Section{Part::break_even, break_even_table},
                              Section{Part::draws, draws_table},
                              Section{Part::networks, networks_table},
                              Section{Part::network_rules, network_rules_table}};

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
    std::vector<ResultTable> tables;
    for (const Section& section : sections) {
        if (prints(request, section.part, study)) {
            tables.push_back(section.make(study));
        }
    }
    if (request.format != Format::table) {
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
    if (!request.part && study.routes.size() > most_routes_in_full) {
        text += study.comparisons.empty() ? "" : "\nGive --table overlaps for each two routes.\n";
        text += study.terms.empty() ? "" : "\nGive --table rules for what each route crosses.\n";
    }
    return text;
}

} // namespace corridor
