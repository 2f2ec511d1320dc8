#include "api/stats.hpp"
#include "base/parse.hpp"
#include "shared/option_groups.hpp"
#include "shared/tool.hpp"

namespace corridor::tools {
namespace {

class Stats : public Tool {
  public:
    CommandLine declare() override {
        CommandLine line("corridor-stats", "COST ROUTES... [OPTION]...",
                         "Price, check and compare routes on a cost raster, and make a report of "
                         "them. The figures go to standard output unless -o is given.");
        line.operand("COST", m_request.costs.path);
        line.operands(m_request.routes);
        declare_figures(line);
        declare_risks(line);
        declare_files(line);
        line.section("Limits to check, and prices");
        declare_design(line, m_request.design);
        declare_costs(line, m_request.costs);
        declare_crossing_lines(line, m_request.costs);
        return line;
    }

    void run(const Invocation& invocation) override {
        m_request.output = invocation.output;
        run_stats(m_request, invocation.context);
    }

  private:
    void declare_figures(CommandLine& line) {
        line.section("Figures");
        line.choice(m_request.format,
                    "How to write the figures (default: by the extension of -o, or else table).",
                    {{"table", Format::table}, {"csv", Format::csv}, {"json", Format::json}});
        line.choice(m_request.table, "Write only this table (default: all, but for csv routes).",
                    {{"routes", Part::routes},
                     {"baseline", Part::baseline},
                     {"summary", Part::summary},
                     {"overlaps", Part::overlaps},
                     {"rules", Part::rules},
                     {"pinch_points", Part::pinch_points},
                     {"refusals", Part::refusals},
                     {"break_even", Part::break_even},
                     {"draws", Part::draws},
                     {"networks", Part::networks},
                     {"network_rules", Part::network_rules}});
        line.text(m_request.baseline, "FILE", "A route to measure the gain against.");
        declare_dem(line, m_request.dem,
                    "Heights, for the highest point, climb, grade and hillshade.");
        line.text(m_request.rules, "TABLE",
                  "Measure what each route crosses, and each rule's share of its cost.");
        line.value(m_request.separation, "DISTANCE",
                   "Routes overlap where they are this close (default: what they were found "
                   "with, or else 1% of the distance between the ends).",
                   parse_distance);
        line.text(m_request.other_cost, "FILE", "Price every route on this raster too.");
        line.text(m_request.other_name, "TEXT", "What to call that cost.");
        line.text(m_request.unit, "TEXT", "The currency of the costs, such as EUR.");
        line.flag(m_request.no_stretch, "Skip the search for the optimum.");
        line.flag(m_request.no_overlap, "Skip comparing routes with each other.");
    }

    void declare_risks(CommandLine& line) {
        line.section("Refusals and uncertain weights");
        line.value(m_request.fallback, "DISTANCE",
                   "The radius of pinch points (default: what the routes were found with, or else "
                   "the separation).",
                   parse_distance);
        line.value(m_request.refusal, "DISTANCE",
                   "What is left if a disc of this radius is refused, all along route 1.",
                   parse_distance);
        line.value(m_request.uncertainty, "SHARE",
                   "Vary each weight of --rules by up to this, and see which route wins.",
                   parse_uncertainty);
        line.integer(m_request.draws, "How often to draw the weights (default 1000).", 1,
                     1'000'000);
        declare_seed(line, m_request.seed, "Another seed gives other draws (default 1).");
        line.text(m_request.likelihood, "FILE",
                  "Write a raster of the share of draws whose optimum passes near each cell.");
    }

    void declare_files(CommandLine& line) {
        line.section("Report");
        line.text(m_request.html, "FILE",
                  "Write a self-contained page with a map, tables and charts.");
        line.text(m_request.map, "FILE", "Write a PNG map.");
        line.text(m_request.title, "TEXT", "The heading of the page and the map.");
        line.text(m_request.trace, "FILE", "Chart this trace from corridor-anneal on the page.");
        line.text(m_request.crossings, "FILE",
                  "Write the schedule of crossings, as points or as CSV.");
        line.text(m_request.profile, "FILE",
                  "Write chainage, elevation, grade and running cost, as CSV or as points.");
    }

    StatsRequest m_request;
};

} // namespace
} // namespace corridor::tools

int main(int argc, char** argv) {
    return corridor::tools::run_tool<corridor::tools::Stats>(argc, argv);
}
