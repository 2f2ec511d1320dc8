#include "shared/console.hpp"
#include "shared/outputs.hpp"
#include "shared/stats_options.hpp"
#include "stats/printout.hpp"

#include <corridor/report.hpp>

namespace corridor::tools {
namespace {

class StatsTool : public Tool {
  public:
    CommandLine declare() override { return m_options.declare(); }

    void check_ranges() const override { own_options(m_options.assessment).check_ranges(); }

    void run(const Invocation& invocation) override {
        const CommandLine& line = invocation.line;
        const plan::Control& control = invocation.control;
        m_options.check(line);
        Outputs outputs(invocation);
        Output* html = outputs.extra(m_options.html);
        Output* map = outputs.extra(m_options.map);
        outputs.part("crossings", m_options.crossings);
        outputs.part("affected", m_options.affected);
        outputs.part("bends", m_options.bends);
        outputs.part("profile", m_options.profile);
        outputs.part("likelihood", m_options.likelihood, DataKind::raster);
        ask_for_figures(outputs, invocation);

        plan::AssessOptions& options = m_options.assessment;
        options.affected = !m_options.affected.empty();
        options.likelihood = !m_options.likelihood.empty();
        options.html = html != nullptr;
        m_options.showing.has_map = map != nullptr;
        m_options.showing.check = [&](std::span<const RouteSet> sets, const Design& given) {
            check_routes(line, sets, given);
        };
        const plan::Result result =
            assessment_to_show(plan::Site(m_options.files, control), m_options.routes, options,
                               m_options.showing, control);
        if (line.has("other-name") && !line.is_from_settings("other-name") &&
            std::ranges::none_of(result.contents().study->routes, [](const StudiedRoute& studied) {
                return studied.route.other_cost.has_value();
            })) {
            result.contents().contexts.back()->warn(
                "--other-name names a cost that no route has. Give --other-cost.");
        }
        if (map != nullptr) {
            map->write(plan::map_png(result, m_options.title, control));
        }
        if (html != nullptr) {
            html->write(plan::report_html(
                result, {m_options.title, m_options.trace, html->name(), invocation.output.command},
                control));
        }
        outputs.commit(result);
    }

  private:
    void ask_for_figures(Outputs& outputs, const Invocation& invocation) {
        // A file sent to standard output has it to itself.
        const bool piped = m_options.html == "-" || m_options.map == "-" ||
                           m_options.crossings == "-" || m_options.affected == "-" ||
                           m_options.profile == "-" || m_options.bends == "-" ||
                           m_options.likelihood == "-";
        const bool is_named = !invocation.output.path.empty();
        const Output* figures = piped && !is_named ? nullptr : outputs.primary(std::nullopt, "-");
        std::optional<Format>& format = m_options.showing.format;
        if (figures != nullptr && !format) {
            format = !is_named && prints_to_terminal() ? Format::brief : format_for(*figures);
        } else if (!format && !invocation.take) {
            format = Format::table;
        }
    }

    void check_routes(const CommandLine& line, std::span<const RouteSet> sets,
                      const Design& given) const {
        const bool is_network =
            std::ranges::count(sets, RouteSet::Kind::network, &RouteSet::kind) > 0;
        const std::optional<Part> table = m_options.showing.part;
        line.only_with({"baseline", "separation", "fallback", "refusal", "uncertainty", "via",
                        "pin", "from-bearing", "to-bearing"},
                       !is_network, "routes between two places, and not a network");
        line.only_with({"table"},
                       is_network || (table != Part::networks && table != Part::network_rules),
                       "that name for a network alone");
        std::optional<FacilityFigures> facility = given.facility;
        for (const RouteSet& set : sets) {
            facility = facility ? facility : set.design.facility;
        }
        line.need({"footprint", "obstacles"}, facility.has_value(), "--facility");
        const bool is_designed = facility && line.has("dem");
        line.only_with({"table"},
                       table != Part::towers || (is_designed && !facility->towers.empty()),
                       "that name for an overhead line alone, with --dem");
        line.only_with({"table"},
                       (table != Part::pumps && table != Part::drills) ||
                           (is_designed && facility->kind == "pipeline"),
                       "that name for a pipeline alone, with --dem");
    }

    StatsOptions m_options;
};

} // namespace

std::unique_ptr<Tool> stats_tool() { return std::make_unique<StatsTool>(); }

} // namespace corridor::tools
