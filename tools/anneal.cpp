#include "files/annealing_record.hpp"
#include "files/route_file.hpp"
#include "plan/alternatives.hpp"
#include "shared/option_groups.hpp"
#include "shared/outputs.hpp"
#include "shared/shards.hpp"

#include <fmt/ranges.h>

namespace corridor::tools {
namespace {

class AnnealTool : public Tool {
  public:
    CommandLine declare() override {
        CommandLine line("corridor-anneal",
                         "COST {--initial ROUTES | --from PLACE --to PLACE} -o ROUTES [OPTION]...",
                         "Finds routes that are nearly as cheap as the best and really different, "
                         "by simulated annealing.");
        line.operand("the cost raster", m_files.costs);
        declare_ends(line, m_places);
        declare_via(line, m_places);
        line.text("initial", m_initial, "FILE", "Routes to start from, which also give the ends.");

        line.section("Alternatives");
        line.value("routes", m_options.diversity.count, "N",
                   "How many to find, the cheapest included (default 5).", parse_count);
        declare_diversity(line, m_options.diversity);
        line.value(
            "fallback", m_options.diversity.fallback, "DISTANCE",
            "No disc of this radius may touch every route, away from the ends and via places.",
            parse_distance);
        declare_annealing(line, m_options.annealing);
        m_shards.declare(line, "runs", {"trace", "keep-chain", "bends"});
        declare_routing(line, m_options.search, m_files);

        line.section("More outputs");
        line.text("trace", m_trace, "FILE", "A CSV table of each run's cost at each temperature.");
        line.flag("keep-chain", m_options.keeps_chain,
                  "Add a layer chain, with the paper method's route at each temperature.");
        declare_bends(line, m_bends);
        return line;
    }

    void check_ranges() const override { m_options.check_ranges(); }

    void run(const Invocation& invocation) override {
        const Context& context = invocation.context;
        m_options.search.straighten = m_options.search.straighten || !m_files.facility.empty();
        check(invocation.line);
        Site site;
        const Sharding sharding = m_shards.sharding(invocation, site, m_options.search.pricing);
        m_options.check(sharding);
        Outputs outputs(invocation);
        const RouteOutput output(outputs, m_bends);
        Output* trace = outputs.extra(m_trace);

        site = m_files.open_with(m_options.search.design, context);
        m_options.search.design.pins = m_places.find_pins(context, site);
        const std::vector<Place> places =
            m_places.find(context, objective_for(site, m_options.search));
        const RouteSet initial =
            m_initial.empty() ? RouteSet() : read_route_set(context, m_initial, site.grid());
        if (m_initial.empty()) {
            warn_of_inexact_ends(m_options.search, std::array{places.front(), places.back()},
                                 context);
        } else {
            warn_of_lost_design(initial, site, places, context);
        }
        const Alternatives found =
            plan_alternatives(site, places, m_options, context, initial, sharding);

        output.write(found.set, m_shards.mark(invocation.line, found.batch, found.set),
                     m_options.keeps_chain
                         ? std::vector{chain_layer(found.chain, found.trace, site.grid())}
                         : std::vector<Layer>());
        if (trace != nullptr) {
            trace->write(trace_csv(found.trace));
        }
        outputs.commit();
        print_routes(found.set.routes, context);
    }

  private:
    void warn_of_lost_design(const RouteSet& initial, const Site& site, std::span<const Place> vias,
                             const Context& context) const {
        const RouteSettings& search = m_options.search;
        Design design = search.design;
        design.vias = vias_in(cells_of(vias));
        design.crossings.are_minded = !m_files.crossing_lines.empty();
        design.overlays = site.overlays.names();
        std::vector<std::string> options = options_not_in(initial.design, design);
        const Drawing drawing = initial.drawing.value_or(Drawing());
        // Fewest steps are only a start, however they were priced.
        const Pricing pricing = initial.routes.front().method != "bfs"
                                    ? initial.pricing.value_or(search.pricing)
                                    : search.pricing;
        for (const auto& [is_lost, option] :
             {std::pair{drawing.straighten && !search.straighten, "--straighten"},
              {drawing.exact_ends && !search.exact_ends && !design.facility, "--exact-ends"},
              {pricing.corners != Pricing().corners && pricing.corners != search.pricing.corners,
               "--corners"},
              {pricing.step_cost != Pricing().step_cost &&
                   pricing.step_cost != search.pricing.step_cost,
               "--step-cost"}}) {
            if (is_lost) {
                options.emplace_back(option);
            }
        }
        if (!options.empty()) {
            context.warn(fmt::format("{} was found with {}, which this run lacks or gives another "
                                     "value. For alternatives under the same design, give the same "
                                     "options, or one --settings file to both.",
                                     initial.name, fmt::join(options, ", ")));
        }
    }

    void declare_annealing(CommandLine& line, Annealing& annealing) {
        line.section("Annealing");
        line.choice<AnnealMethod>(
            "method", m_options.method,
            "Anneal the whole set (default), or single routes as in the paper.",
            {{"guided", AnnealMethod::guided}, {"paper", AnnealMethod::paper}});
        declare_seed(line, annealing.seed, "Another seed gives other routes (default 1).");
        line.value("runs", annealing.runs, "N",
                   "Independent runs, in parallel (default: guided 2, paper 1).", parse_count);
        line.value("t0", annealing.first_temperature, "T",
                   "The first temperature (default: guided 0.2, paper 0.9).", parse_number);
        line.value("tf", annealing.last_temperature, "T",
                   "The temperature to stop at (default: guided 0.004, paper 0.0001).",
                   parse_number);
        line.value("beta", annealing.cooling, "FACTOR",
                   "The cooling at each step (default: guided 0.96, paper 0.98).", parse_share);
        line.value("chain-length", annealing.chain_length, "N",
                   "Moves at each temperature (default: guided 50, paper 10).", parse_count);
        line.value("segment", annealing.segment, "SHARE",
                   "The longest section that a move replaces (default: guided 1, paper 0.1).",
                   parse_share);
    }

    void check(const CommandLine& line) const {
        const RouteSettings& search = m_options.search;
        check_routing(line, search);
        line.pass_over({"from", "to"},
                       line.is_shared_setting("initial") && line.is_shared_setting("from"));
        line.exclude("initial", {"from", "to"});
        if (!line.has_any({"via", "pin"})) {
            line.pass_over({"points-crs", "snap"}, line.has("initial"));
            line.exclude("initial", {"points-crs", "snap"});
        }
        line.exclude("facility", {"t0", "tf", "beta", "chain-length", "segment", "shard", "merge"});
        line.exclude("merge", {"trace", "keep-chain"});
        if (m_initial.empty() && !(m_places.from && m_places.to)) {
            throw UsageError("the ends are missing. Give --initial, or --from and --to.");
        }
        const bool paper = m_options.method == AnnealMethod::paper;
        const BendCost bend_cost = search.design.bend_cost.value_or(0);
        line.only_with({"keep-chain"}, paper, "--method paper");
        line.need({"max-turn", "min-leg", "max-grade", "grade-cost", "grade-table", "row-width",
                   "min-radius", "crossing-lines", "fallback", "exact-ends", "from-bearing",
                   "to-bearing", "pin", "facility"},
                  !paper, "--method guided");
        line.only_with({"fallback"}, m_options.diversity.count != 1, "--routes 2 or more");
        line.need({"bend-cost"}, !paper || bend_cost == bend_cost.least(),
                  "--method guided, when it has classes");
        line.only_with({"neighbours"}, !paper || search.neighbours == 8, "--method guided");
        line.need({"bend-cost"}, !paper || search.straighten, "--method guided or --straighten");
        line.only_with({"effort"}, !paper || search.straighten, "--method guided or --straighten");
        line.only_with({"separation", "max-overlap", "max-stretch"}, !paper || line.has("routes"),
                       "--routes or --method guided");
    }

    InputFiles m_files;
    PlaceSources m_places;
    std::string m_initial;
    AnnealOptions m_options;
    ShardOptions m_shards;
    std::string m_trace;
    std::string m_bends;
};

} // namespace

std::unique_ptr<Tool> anneal_tool() { return std::make_unique<AnnealTool>(); }

} // namespace corridor::tools
