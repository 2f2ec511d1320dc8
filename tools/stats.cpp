#include "base/parse.hpp"
#include "files/route_file.hpp"
#include "report/map.hpp"
#include "report/page.hpp"
#include "shared/limit_options.hpp"
#include "shared/surface_options.hpp"
#include "shared/tool.hpp"
#include "stats/point_files.hpp"
#include "stats/printout.hpp"
#include "stats/rule_totals.hpp"

#include <corridor/grid/error.hpp>

namespace corridor::tools {
namespace {

class Stats : public Tool {
  public:
    CommandLine declare() override {
        CommandLine line("corridor-stats", "COST ROUTES... [OPTION]...",
                         "Price, check and compare routes on a cost raster, and make a report of "
                         "them. The figures go to standard output unless -o is given.");
        line.operand("COST", m_surface.raster.path);
        line.operands(m_routes);
        declare_figures(line);
        declare_files(line);
        line.section("Limits to check");
        declare_limits(line, m_limits);
        m_surface.declare(line);
        return line;
    }

    void check(const CommandLine& line) override {
        if (m_routes.empty()) {
            throw UsageError("ROUTES is missing.");
        }
        line.only_with({"dem-unit", "max-grade"}, line.given("dem"), "--dem");
        line.only_with({"crossings"}, line.given("rules"), "--rules");
        line.only_with({"trace"}, line.given("html"), "--html");
        line.only_with({"title"}, line.given("html") || line.given("map"), "--html or --map");
        line.only_with({"of", "co", "lco", "update"}, false,
                       "the tools whose -o is a raster or a map layer; here, give --format");
        line.exclude("no-overlap", {"separation"});
        for (const auto& [part, option] :
             {std::pair{Part::rules, "rules"}, {Part::baseline, "baseline"}}) {
            if (m_print.part == part) {
                line.require(option);
            }
        }
        if (m_print.part == Part::overlaps) {
            line.exclude("table", {"no-overlap"});
        }
        if (!m_map.empty() && m_map != "-" && !lowercase(m_map).ends_with(".png")) {
            throw UsageError("--map writes a PNG file. End its name in .png.");
        }
    }

    void run(Invocation& invocation) override {
        const Context& context = invocation.context();
        Output* html = invocation.extra_output(m_html);
        Output* map = invocation.extra_output(m_map);
        Output* crossings = invocation.extra_output(m_crossings);
        Output* profile = invocation.extra_output(m_profile);
        // A file sent to standard output has it to itself.
        const bool piped = m_html == "-" || m_map == "-" || m_crossings == "-" || m_profile == "-";
        Output* figures =
            piped && !invocation.line().given("output") ? nullptr : &invocation.main_output("-");
        if (figures != nullptr && !invocation.line().given("format")) {
            m_print.format = format_for(*figures);
        }

        const Study study = make_study(context, html != nullptr);
        if (figures != nullptr) {
            figures->write(printout(study, m_print));
        }
        if (crossings != nullptr) {
            write_crossings(*crossings, study);
        }
        if (profile != nullptr) {
            write_profiles(*profile, study);
        }
        if (map != nullptr) {
            map->write(map_png(study, m_title, context.threads()));
        }
        if (html != nullptr) {
            html->write(report_html(study, page_request(*html), context.threads()));
        }
    }

  private:
    void declare_figures(CommandLine& line) {
        line.section("Figures");
        line.choice("format",
                    "How to write the figures (default: by the extension of -o, or else table).",
                    m_print.format,
                    {{"table", Format::table}, {"csv", Format::csv}, {"json", Format::json}});
        line.choice<std::optional<Part>>(
            "table", "Write only this table (default: all, but for csv routes).", m_print.part,
            {{"routes", Part::routes},
             {"baseline", Part::baseline},
             {"summary", Part::summary},
             {"overlaps", Part::overlaps},
             {"rules", Part::rules}});
        line.text("baseline", "FILE", "A route to measure the gain against.", m_baseline);
        m_dem.declare(line, "Heights, for the highest point, climb, grade and hillshade.");
        line.text("rules", "TABLE",
                  "Measure what each route crosses, and each rule's share of its cost.", m_rules);
        line.value("separation", "DISTANCE",
                   "Routes overlap where they are this close (default: what they were annealed "
                   "with, or else 1% of the distance between the ends).",
                   m_separation, parse_distance);
        line.flag("no-stretch", "Skip the search for the optimum.", m_no_stretch);
        line.flag("no-overlap", "Skip comparing routes with each other.", m_no_overlap);
    }

    void declare_files(CommandLine& line) {
        line.section("Report");
        line.text("html", "FILE", "Write a self-contained page with a map, tables and charts.",
                  m_html);
        line.text("map", "FILE", "Write a PNG map.", m_map);
        line.text("title", "TEXT", "The heading of the page and the map.", m_title);
        line.text("trace", "FILE", "Chart this trace from corridor-anneal on the page.", m_trace);
        line.text("crossings", "FILE", "Write the schedule of crossings, as points or as CSV.",
                  m_crossings);
        line.text("profile", "FILE",
                  "Write chainage, elevation, grade and running cost, as CSV or as points.",
                  m_profile);
    }

    Study make_study(const Context& context, bool for_page) const {
        const CachedRasterPtr surface = m_surface.open(context);
        Study study = study_routes(context,
                                   assessment_inputs(surface, m_dem.open(context, surface->grid()),
                                                     m_surface.pricing, m_limits),
                                   m_routes);
        if (!m_baseline.empty()) {
            add_baseline(study, context, m_baseline);
        }
        if (!m_rules.empty()) {
            add_rules(study, context, {m_rules, m_surface.raster.path, m_dem.raster.path});
        }
        const bool shows_routes = for_page || prints(m_print, Part::routes, study);
        const bool shows_overlaps = prints(m_print, Part::overlaps, study);
        if (!m_no_stretch && shows_routes) {
            add_stretch(study, context);
        }
        if (!m_no_overlap && (shows_routes || shows_overlaps)) {
            const std::size_t on_page = for_page ? most_routes_in_matrix : 0;
            add_comparisons(study, context,
                            m_separation ? m_separation
                                         : stated_separation(context, m_routes.front()),
                            shows_overlaps ? study.routes.size() : on_page);
        }
        return study;
    }

    PageRequest page_request(const Output& page) const {
        const Context& context = page.context();
        PageRequest request{
            m_title, {}, m_trace.empty() ? std::vector<TracedRun>() : read_trace(context, m_trace)};
        const auto add = [&](const char* role, const std::string& path, const char* layer) {
            if (!path.empty()) {
                request.files.push_back(
                    {role, display_name(path), read_metadata(context, path, layer)});
            }
        };
        add("Cost raster", m_surface.raster.path, "");
        add("Corridor", m_surface.corridor, "corridor");
        add("Baseline", m_baseline, "routes");
        for (const std::string& path : m_routes) {
            add("Routes", path, "routes");
        }
        request.files.push_back({"This report", page.name(), page.provenance()});
        request.files.back().metadata.merge(pricing_metadata(m_surface.pricing));
        return request;
    }

    SurfaceOptions m_surface;
    DemOptions m_dem;
    Limits m_limits;
    PrintRequest m_print;
    std::vector<std::string> m_routes;
    std::string m_baseline;
    std::string m_rules;
    std::optional<double> m_separation;
    bool m_no_stretch = false;
    bool m_no_overlap = false;
    std::string m_html;
    std::string m_map;
    std::string m_title;
    std::string m_trace;
    std::string m_crossings;
    std::string m_profile;
};

} // namespace
} // namespace corridor::tools

int main(int argc, char** argv) {
    return corridor::tools::run_tool<corridor::tools::Stats>(argc, argv);
}
