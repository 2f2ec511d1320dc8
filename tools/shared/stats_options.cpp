#include "shared/stats_options.hpp"

#include "base/parse.hpp"
#include "cost/rule.hpp"
#include "stats/printout.hpp"

namespace corridor::tools {

CommandLine StatsOptions::declare() {
    CommandLine line("corridor-stats", "COST ROUTES... [OPTION]...",
                     "Price, check and compare routes on a cost raster, and make a report of "
                     "them. The figures go to standard output unless -o is given.");
    line.operand("COST", files.cost);
    line.operands(routes);
    declare_figures(line);
    declare_risks(line);
    declare_files(line);
    line.section("Limits to check, and prices");
    declare_via(line, assessment.via, assessment.pin);
    declare_placing(line, assessment.placing);
    declare_design(line, assessment.design, files);
    declare_costs(line, files, assessment.pricing);
    declare_crossing_lines(line, files);
    return line;
}

void StatsOptions::declare_figures(CommandLine& line) {
    line.section("Figures");
    line.choice<Format>("format", showing.format,
                        "How to write the figures (default: by the extension of -o; brief on a "
                        "terminal, and else table).",
                        {{"table", Format::table},
                         {"csv", Format::csv},
                         {"json", Format::json},
                         {"brief", Format::brief}});
    std::vector<std::pair<std::string, Part>> tables;
    for (const TableMaker& table : table_makers()) {
        tables.emplace_back(table.name, table.part);
    }
    line.choice<Part>("table", showing.part,
                      "Write only this table (default: all, but for csv routes).", tables);
    line.input("baseline", assessment.baseline, "FILE", "A route to measure the gain against.");
    declare_dem(line, files.dem, files.dem_unit,
                "Heights, for the highest point, climb, grade and hillshade.");
    line.input("rules", assessment.rules, "TABLE",
               "Measure what each route crosses, and each rule's share of its cost.");
    line.value("separation", assessment.separation, "DISTANCE",
               "Routes overlap where they are this close (default: what they were found with, "
               "or else 1% of the distance between the ends).",
               parse_distance);
    line.input("other-cost", assessment.other_cost, "FILE",
               "Price every route on this raster too.");
    line.text("other-name", assessment.other_name, "TEXT", "What to call that cost.");
    line.text("unit", assessment.unit, "TEXT", "The currency of the costs, such as EUR.");
    line.flag("no-stretch", assessment.no_stretch, "Skip the search for the optimum.");
    line.flag("no-overlap", assessment.no_overlap, "Skip comparing routes with each other.");
}

void StatsOptions::declare_risks(CommandLine& line) {
    line.section("Refusals and uncertain weights");
    line.value("fallback", assessment.fallback, "DISTANCE",
               "The radius of pinch points (default: what the routes were found with, or else "
               "the separation).",
               parse_distance);
    line.value("refusal", assessment.refusal, "DISTANCE",
               "What is left if a disc of this radius is refused, all along the best route.",
               parse_distance);
    declare_change_cost(line, assessment.change_cost);
    line.value("uncertainty", assessment.uncertainty, "SHARE",
               "Vary each weight of --rules by up to this, and see which route wins.",
               parse_uncertainty);
    line.value("draws", assessment.draws, "N", "How often to draw the weights (default 1000).",
               parse_count);
    declare_seed(line, assessment.seed, "Another seed gives other draws (default 1).");
    line.output("likelihood", likelihood,
                "Write a raster of the share of draws whose optimum passes near each cell.")
        .in_result();
}

void StatsOptions::declare_files(CommandLine& line) {
    line.section("Report");
    line.output("html", html, "Write a self-contained page with a map, tables and charts.");
    line.output("map", map, "Write a PNG map.");
    line.text("title", title, "TEXT", "The heading of the page and the map.");
    line.input("trace", trace, "FILE", "Chart this trace from corridor-anneal on the page.");
    line.output("crossings", crossings, "Write the schedule of crossings, as points or as CSV.")
        .in_result();
    line.output("affected", affected,
                "Write the features of --rules that each route comes near, as points or as CSV.")
        .in_result();
    line.value("within", assessment.within, "DISTANCE",
               "How near that is (default: within their rule's buffer).", parse_distance);
    declare_bends(line, bends);
    line.output("profile", profile,
                "Write chainage, elevation, grade and running cost, as CSV or as points.")
        .in_result();
}

void StatsOptions::check(const CommandLine& line) const {
    if (routes.empty()) {
        throw UsageError("ROUTES is missing.");
    }
    check_grade_options(line, assessment.pricing);
    line.only_with({"crossings"}, line.has_any({"rules", "crossing-lines"}),
                   "--rules or --crossing-lines");
    line.only_with({"trace"}, "html");
    line.only_with({"change-cost"}, "refusal");
    line.only_with({"points-crs", "snap"}, line.has_any({"via", "pin"}), "--via or --pin");
    line.only_with({"title"}, line.has_any({"html", "map"}), "--html or --map");
    line.only_with({"of", "co", "lco", "update"}, false,
                   "the tools whose -o is a raster or a map layer; here, give --format");
    line.only_with({"uncertainty", "affected", "within"}, "rules");
    line.only_with({"within"}, line.has_any({"affected", "html"}) || showing.part == Part::affected,
                   "--affected or --html");
    line.only_with({"draws", "seed", "likelihood"}, "uncertainty");
    if (likelihood.empty()) {
        line.exclude("no-overlap", {"separation"});
    }
    const std::optional<Part> table = showing.part;
    if ((table == Part::rules && files.crossing_lines.empty()) || table == Part::affected) {
        line.require("rules");
    } else if (table == Part::baseline) {
        line.require("baseline");
    } else if (table == Part::refusals) {
        line.require("refusal");
    } else if (table == Part::break_even || table == Part::draws) {
        line.require("uncertainty");
    } else if (table == Part::overlaps) {
        line.exclude("table", {"no-overlap"});
    }
    if (!map.empty() && map != "-" && !lowercase(map).ends_with(".png")) {
        throw UsageError("--map writes a PNG file. End its name in .png.");
    }
}

} // namespace corridor::tools
