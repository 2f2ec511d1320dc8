#include "cost/cost_model.hpp"
#include "files/design_record.hpp"
#include "files/route_file.hpp"
#include "io/output/driver.hpp"
#include "io/raster/raster_writer.hpp"
#include "plan/assessment.hpp"
#include "report/map.hpp"
#include "report/page.hpp"
#include "shared/console.hpp"
#include "shared/outputs.hpp"
#include "shared/stats_options.hpp"
#include "stats/point_files.hpp"
#include "stats/printout.hpp"
#include "stats/result_table.hpp"

namespace corridor::tools {
namespace {

class StatsTool : public Tool {
  public:
    CommandLine declare() override { return m_options.declare(); }

    void check_ranges() const override { m_options.assessment.check_ranges(); }

    void run(const Invocation& invocation) override {
        const Context& context = invocation.context;
        m_options.check(invocation.line);
        Outputs outputs(invocation);
        Output* html = outputs.extra(m_options.html);
        Output* map = outputs.extra(m_options.map);
        Output* crossings = outputs.extra(m_options.crossings);
        Output* affected = outputs.extra(m_options.affected);
        Output* bends = outputs.extra(m_options.bends);
        Output* profile = outputs.extra(m_options.profile);
        Output* likelihood = outputs.extra(m_options.likelihood);
        if (likelihood != nullptr) {
            choose_driver(*likelihood, DataKind::raster);
        }
        // A file sent to standard output has it to itself.
        const bool piped = m_options.html == "-" || m_options.map == "-" ||
                           m_options.crossings == "-" || m_options.affected == "-" ||
                           m_options.profile == "-" || m_options.bends == "-" ||
                           m_options.likelihood == "-";
        Output* figures = piped && invocation.output.path.empty() ? nullptr : &outputs.primary("-");
        if (figures != nullptr && !invocation.line.has("format")) {
            m_options.assessment.print.format =
                invocation.output.path.empty() && prints_to_terminal() ? Format::brief
                                                                       : format_for(*figures);
        }

        const Study study = assess_files(invocation.line, context);
        if (figures != nullptr) {
            figures->write(printout(study, m_options.assessment.print));
        }
        if (crossings != nullptr) {
            write_crossings(*crossings, study);
        }
        if (affected != nullptr) {
            write_affected(*affected, study);
        }
        if (bends != nullptr) {
            write_bends(*bends, study);
        }
        if (profile != nullptr) {
            write_profiles(*profile, study);
        }
        if (likelihood != nullptr) {
            write_raster(*likelihood, *study.likelihood(), CellType::float32);
        }
        if (map != nullptr) {
            map->write(map_png(study, m_options.title, context));
        }
        if (html != nullptr) {
            html->write(report_html(study, page_request(*html), context));
        }
        outputs.commit();
    }

  private:
    std::vector<RouteSet> read_sets(const CommandLine& line, const Grid& grid,
                                    const Context& context) const {
        std::vector<RouteSet> sets;
        for (const std::string& path : m_options.routes) {
            sets.push_back(read_route_set(context, path, grid));
        }
        const bool is_network =
            std::ranges::count(sets, RouteSet::Kind::network, &RouteSet::kind) > 0;
        const std::optional<Part> table = m_options.assessment.print.part;
        line.only_with({"baseline", "separation", "fallback", "refusal", "uncertainty", "via",
                        "pin", "from-bearing", "to-bearing"},
                       !is_network, "routes between two places, and not a network");
        line.only_with({"table"},
                       is_network || (table != Part::networks && table != Part::network_rules),
                       "that name for a network alone");
        return sets;
    }

    Study assess_files(const CommandLine& line, const Context& context) {
        GivenDesign& given = m_options.assessment.given;
        const Site site = m_options.files.open_with(given.design, context);
        std::vector<RouteSet> sets = read_sets(line, site.grid(), context);
        given = given_design(line, given.design);
        std::optional<FacilityFigures> facility = given.design.facility;
        for (const RouteSet& set : sets) {
            facility = facility ? facility : set.design.facility;
        }
        line.need({"footprint", "obstacles"}, facility.has_value(), "--facility");
        line.only_with({"table"},
                       m_options.assessment.print.part != Part::towers ||
                           (site.heights && facility && !facility->towers.empty()),
                       "that name for an overhead line alone, with --dem");
        const std::optional<Part> part = m_options.assessment.print.part;
        line.only_with({"table"},
                       (part != Part::pumps && part != Part::drills) ||
                           (site.heights && facility && facility->kind == "pipeline"),
                       "that name for a pipeline alone, with --dem");
        given.design.pins = m_options.places.find_pins(context, site, sets.front().routes);
        given.design.vias =
            vias_in(cells_of(m_options.places.find(context, Objective(site.costs, {}))));
        Yardsticks yardsticks;
        if (!m_options.baseline.empty()) {
            yardsticks.baseline = read_route_set(context, m_options.baseline, site.grid());
        }
        if (!m_options.other_cost.empty()) {
            yardsticks.other_costs =
                m_options.files.open_other(context, m_options.other_cost, site.grid());
            yardsticks.other_name = display_name(m_options.other_cost);
        }
        if (!m_options.rules.empty()) {
            yardsticks.rules = std::make_shared<CostModel>(
                context, m_options.files.recipe(context, m_options.rules), site.grid());
        }
        m_options.assessment.wants_affected = !m_options.affected.empty();
        m_options.assessment.wants_likelihood = !m_options.likelihood.empty();
        m_options.assessment.compared_on_page = m_options.html.empty() ? 0 : most_routes_in_matrix;
        m_options.assessment.has_map = !m_options.map.empty();
        Study study = assess_routes(site, std::move(sets), m_options.assessment, context,
                                    std::move(yardsticks));
        if (line.has("other-name") && !line.is_from_settings("other-name") &&
            std::ranges::none_of(study.routes, [](const StudiedRoute& studied) {
                return studied.route.other_cost.has_value();
            })) {
            context.warn("--other-name names a cost that no route has. Give --other-cost.");
        }
        return study;
    }

    PageRequest page_request(const Output& page) const {
        const Context& context = page.context();
        PageRequest wanted{m_options.title,
                           {},
                           m_options.trace.empty() ? std::vector<TracedRun>()
                                                   : read_trace(context, m_options.trace)};
        const auto add = [&](const char* role, const std::string& path, const char* layer) {
            if (!path.empty()) {
                wanted.files.push_back(
                    {role, display_name(path), read_metadata(context, path, layer)});
            }
        };
        add("Cost raster", m_options.files.costs, "");
        add("Other cost raster", m_options.other_cost, "");
        add("Corridor", m_options.files.corridor, "corridor");
        add("Crossing lines", m_options.files.crossing_lines, "crossing_lines");
        add("Footprint", m_options.files.footprint, "");
        add("Obstacles", m_options.files.obstacles, "");
        add("Baseline", m_options.baseline, "routes");
        for (const std::string& path : m_options.routes) {
            add("Routes", path, "routes");
        }
        wanted.files.push_back({"This report", page.name(), page.provenance()});
        wanted.files.back().metadata.merge(pricing_metadata(m_options.assessment.pricing));
        return wanted;
    }

    StatsOptions m_options;
};

} // namespace

std::unique_ptr<Tool> stats_tool() { return std::make_unique<StatsTool>(); }

} // namespace corridor::tools
