#include "cost/cost_model.hpp"
#include "files/route_file.hpp"
#include "io/output/driver.hpp"
#include "io/raster/raster_writer.hpp"
#include "plan/assessment.hpp"
#include "report/map.hpp"
#include "report/page.hpp"
#include "shared/option_groups.hpp"
#include "shared/outputs.hpp"
#include "stats/point_files.hpp"
#include "stats/printout.hpp"
#include "stats/result_table.hpp"

namespace corridor::tools {
namespace {

class StatsTool : public Tool {
  public:
    CommandLine declare() override {
        CommandLine line("corridor-stats", "COST ROUTES... [OPTION]...",
                         "Price, check and compare routes on a cost raster, and make a report of "
                         "them. The figures go to standard output unless -o is given.");
        line.operand("COST", m_files.costs);
        line.operands(m_routes);
        declare_figures(line);
        declare_risks(line);
        declare_files(line);
        line.section("Limits to check, and prices");
        declare_design(line, m_design, m_files);
        declare_costs(line, m_files, m_options.pricing);
        declare_crossing_lines(line, m_files);
        return line;
    }

    void check_ranges() const override {
        m_design.check();
        m_options.check_ranges();
    }

    void run(const Invocation& invocation) override {
        const Context& context = invocation.context;
        check(invocation.line);
        Outputs outputs(invocation);
        Output* html = outputs.extra(m_html);
        Output* map = outputs.extra(m_map);
        Output* crossings = outputs.extra(m_crossings);
        Output* profile = outputs.extra(m_profile);
        Output* likelihood = outputs.extra(m_likelihood);
        if (likelihood != nullptr) {
            choose_driver(*likelihood, DataKind::raster);
        }
        // A file sent to standard output has it to itself.
        const bool piped = m_html == "-" || m_map == "-" || m_crossings == "-" ||
                           m_profile == "-" || m_likelihood == "-";
        Output* figures = piped && invocation.output.path.empty() ? nullptr : &outputs.primary("-");
        if (figures != nullptr && !invocation.line.has("format")) {
            m_options.print.format = format_for(*figures);
        }

        const Study study = assess_files(invocation.line, context);
        if (figures != nullptr) {
            figures->write(printout(study, m_options.print));
        }
        if (crossings != nullptr) {
            write_crossings(*crossings, study);
        }
        if (profile != nullptr) {
            write_profiles(*profile, study);
        }
        if (likelihood != nullptr) {
            write_raster(*likelihood, *study.likelihood(), CellType::float32);
        }
        if (map != nullptr) {
            map->write(map_png(study, m_title, context));
        }
        if (html != nullptr) {
            html->write(report_html(study, page_request(*html), context));
        }
        outputs.commit();
    }

  private:
    void declare_figures(CommandLine& line) {
        line.section("Figures");
        line.choice<Format>(
            "format", m_options.print.format,
            "How to write the figures (default: by the extension of -o, or else table).",
            {{"table", Format::table}, {"csv", Format::csv}, {"json", Format::json}});
        line.choice<Part>("table", m_options.print.part,
                          "Write only this table (default: all, but for csv routes).",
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
        line.text("baseline", m_baseline, "FILE", "A route to measure the gain against.");
        declare_dem(line, m_files.dem, m_files.dem_unit,
                    "Heights, for the highest point, climb, grade and hillshade.");
        line.text("rules", m_rules, "TABLE",
                  "Measure what each route crosses, and each rule's share of its cost.");
        line.value("separation", m_options.separation, "DISTANCE",
                   "Routes overlap where they are this close (default: what they were found with, "
                   "or else 1% of the distance between the ends).",
                   parse_distance);
        line.text("other-cost", m_other_cost, "FILE", "Price every route on this raster too.");
        line.value("other-name", m_options.labels.other_cost, "TEXT", "What to call that cost.",
                   printable);
        line.value("unit", m_options.labels.unit, "TEXT", "The currency of the costs, such as EUR.",
                   printable);
        line.flag("no-stretch", m_options.skips_stretch, "Skip the search for the optimum.");
        line.flag("no-overlap", m_options.skips_overlap, "Skip comparing routes with each other.");
    }

    void declare_risks(CommandLine& line) {
        line.section("Refusals and uncertain weights");
        line.value("fallback", m_options.fallback, "DISTANCE",
                   "The radius of pinch points (default: what the routes were found with, or else "
                   "the separation).",
                   parse_distance);
        line.value("refusal", m_options.refusal, "DISTANCE",
                   "What is left if a disc of this radius is refused, all along route 1.",
                   parse_distance);
        line.value("uncertainty", m_options.uncertainty, "SHARE",
                   "Vary each weight of --rules by up to this, and see which route wins.",
                   parse_uncertainty);
        line.value("draws", m_options.draws, "N", "How often to draw the weights (default 1000).",
                   parse_count);
        declare_seed(line, m_options.seed, "Another seed gives other draws (default 1).");
        line.text("likelihood", m_likelihood, "FILE",
                  "Write a raster of the share of draws whose optimum passes near each cell.");
    }

    void declare_files(CommandLine& line) {
        line.section("Report");
        line.text("html", m_html, "FILE",
                  "Write a self-contained page with a map, tables and charts.");
        line.text("map", m_map, "FILE", "Write a PNG map.");
        line.text("title", m_title, "TEXT", "The heading of the page and the map.");
        line.text("trace", m_trace, "FILE", "Chart this trace from corridor-anneal on the page.");
        line.text("crossings", m_crossings, "FILE",
                  "Write the schedule of crossings, as points or as CSV.");
        line.text("profile", m_profile, "FILE",
                  "Write chainage, elevation, grade and running cost, as CSV or as points.");
    }

    void check(const CommandLine& line) const {
        if (m_routes.empty()) {
            throw UsageError("ROUTES is missing.");
        }
        check_grade_options(line, m_options.pricing);
        line.only_with({"crossings"}, line.has_any({"rules", "crossing-lines"}),
                       "--rules or --crossing-lines");
        line.only_with({"trace"}, "html");
        line.only_with({"title"}, line.has_any({"html", "map"}), "--html or --map");
        line.only_with({"of", "co", "lco", "update"}, false,
                       "the tools whose -o is a raster or a map layer; here, give --format");
        line.only_with({"uncertainty"}, "rules");
        line.only_with({"draws", "seed", "likelihood"}, "uncertainty");
        if (m_likelihood.empty()) {
            line.exclude("no-overlap", {"separation"});
        }
        const std::optional<Part> table = m_options.print.part;
        if (table == Part::rules && m_files.crossing_lines.empty()) {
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
        if (!m_map.empty() && m_map != "-" && !lowercase(m_map).ends_with(".png")) {
            throw UsageError("--map writes a PNG file. End its name in .png.");
        }
    }

    /// Each has the design that its file records, but for what the command line gives.
    std::vector<RouteSet> read_sets(const CommandLine& line, const Grid& grid,
                                    const Context& context) const {
        std::vector<RouteSet> sets;
        for (const std::string& path : m_routes) {
            RouteSet& set = sets.emplace_back(read_route_set(context, path, grid));
            for (const DesignMember& member : design_members()) {
                if (line.has(member.name)) {
                    member.copy(m_design, set.design);
                }
            }
        }
        const bool is_network =
            std::ranges::count(sets, RouteSet::Kind::network, &RouteSet::kind) > 0;
        const std::optional<Part> table = m_options.print.part;
        line.only_with({"baseline", "separation", "fallback", "refusal", "uncertainty"},
                       !is_network, "routes between two places, and not a network");
        line.only_with({"table"},
                       is_network || (table != Part::networks && table != Part::network_rules),
                       "that name for a network alone");
        return sets;
    }

    Study assess_files(const CommandLine& line, const Context& context) {
        const Site site = m_files.open_with(m_design, context);
        std::vector<RouteSet> sets = read_sets(line, site.grid(), context);
        Yardsticks yardsticks;
        if (!m_baseline.empty()) {
            yardsticks.baseline = read_route_set(context, m_baseline, site.grid());
        }
        if (!m_other_cost.empty()) {
            yardsticks.other_costs = m_files.open_other(context, m_other_cost, site.grid());
            yardsticks.other_name = display_name(m_other_cost);
        }
        if (!m_rules.empty()) {
            yardsticks.rules =
                std::make_shared<CostModel>(context, m_files.recipe(context, m_rules), site.grid());
        }
        m_options.reprices = std::ranges::any_of(design_members(), [&](const DesignMember& member) {
            return member.kind == DesignMember::Kind::price && line.has(member.name);
        });
        m_options.wants_likelihood = !m_likelihood.empty();
        m_options.compared_on_page = m_html.empty() ? 0 : most_routes_in_matrix;
        m_options.has_map = !m_map.empty();
        Study study =
            assess_routes(site, std::move(sets), m_options, context, std::move(yardsticks));
        if (line.has("other-name") &&
            std::ranges::none_of(study.routes, [](const StudiedRoute& studied) {
                return studied.route.other_cost.has_value();
            })) {
            context.warn("--other-name names a cost that no route has. Give --other-cost.");
        }
        return study;
    }

    PageRequest page_request(const Output& page) const {
        const Context& context = page.context();
        PageRequest wanted{
            m_title, {}, m_trace.empty() ? std::vector<TracedRun>() : read_trace(context, m_trace)};
        const auto add = [&](const char* role, const std::string& path, const char* layer) {
            if (!path.empty()) {
                wanted.files.push_back(
                    {role, display_name(path), read_metadata(context, path, layer)});
            }
        };
        add("Cost raster", m_files.costs, "");
        add("Other cost raster", m_other_cost, "");
        add("Corridor", m_files.corridor, "corridor");
        add("Crossing lines", m_files.crossing_lines, "crossing_lines");
        add("Baseline", m_baseline, "routes");
        for (const std::string& path : m_routes) {
            add("Routes", path, "routes");
        }
        wanted.files.push_back({"This report", page.name(), page.provenance()});
        wanted.files.back().metadata.merge(pricing_metadata(m_options.pricing));
        return wanted;
    }

    InputFiles m_files;
    std::vector<std::string> m_routes;
    std::string m_baseline;
    std::string m_rules;
    std::string m_other_cost;
    std::string m_trace;
    Design m_design;
    AssessOptions m_options{.print = {}};
    std::string m_title;
    std::string m_html;
    std::string m_map;
    std::string m_crossings;
    std::string m_profile;
    std::string m_likelihood;
};

} // namespace

std::unique_ptr<Tool> stats_tool() { return std::make_unique<StatsTool>(); }

} // namespace corridor::tools
