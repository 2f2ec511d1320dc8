#include "shared/option_groups.hpp"
#include "shared/outputs.hpp"
#include "shared/shards.hpp"

namespace corridor::tools {
namespace {

class AnnealTool : public Tool {
  public:
    CommandLine declare() override {
        CommandLine line("corridor-anneal",
                         "COST {--initial ROUTES | --from PLACE --to PLACE} -o ROUTES [OPTION]...",
                         "Finds routes that are nearly as cheap as the best and really different, "
                         "by simulated annealing.");
        line.operand("the cost raster", m_files.cost);
        declare_ends(line, m_places);
        declare_via(line, m_places.via, m_places.pin);
        line.input("initial", m_options.initial, "FILE",
                   "Routes to start from, which also give the ends.");

        line.section("Alternatives");
        line.value("routes", m_options.routes, "N",
                   "How many to find, the cheapest included (default 5).", parse_count);
        declare_diversity(line, m_options.diversity);
        line.value(
            "fallback", m_options.fallback, "DISTANCE",
            "No disc of this radius may touch every route, away from the ends and via places.",
            parse_distance);
        declare_annealing(line);
        m_shards.declare(line, "runs", {"trace", "keep-chain", "bends"});
        declare_routing(line, m_options.search, m_files);

        line.section("More outputs");
        line.output("trace", m_trace, "A CSV table of each run's cost at each temperature.")
            .in_result();
        line.flag("keep-chain", m_options.keep_chain,
                  "Add a layer chain, with the paper method's route at each temperature.");
        declare_bends(line, m_bends);
        return line;
    }

    void check_ranges() const override { own_options(m_options).check_ranges(); }

    void run(const Invocation& invocation) override {
        plan::Search& search = m_options.search;
        search.straighten = search.straighten || !search.design.facility.empty();
        check(invocation.line);
        const Shards shards = m_shards.shards(invocation.line);
        if (shards.merged.empty()) {
            own_options(m_options).check({shards.shard});
        }
        Outputs outputs(invocation);
        outputs.routes(m_bends);
        outputs.part("trace", m_trace);
        const plan::Result result =
            alternatives_in_shards(plan::Site(m_files, invocation.control), m_places, m_options,
                                   shards, invocation.control);
        outputs.commit(result);
        print_routes(result, invocation.context);
    }

  private:
    void declare_annealing(CommandLine& line) {
        line.section("Annealing");
        line.choice<AnnealMethod>(
            "method", m_options.method,
            "Anneal the whole set (default), or single routes as in the paper.",
            {{"guided", AnnealMethod::guided}, {"paper", AnnealMethod::paper}});
        declare_seed(line, m_options.seed, "Another seed gives other routes (default 1).");
        line.value("runs", m_options.runs, "N",
                   "Independent runs, in parallel (default: guided 2, paper 1).", parse_count);
        line.value("t0", m_options.t0, "T",
                   "The first temperature (default: guided 0.2, paper 0.9).", parse_number);
        line.value("tf", m_options.tf, "T",
                   "The temperature to stop at (default: guided 0.004, paper 0.0001).",
                   parse_number);
        line.value("beta", m_options.beta, "FACTOR",
                   "The cooling at each step (default: guided 0.96, paper 0.98).", parse_share);
        line.value("chain-length", m_options.chain_length, "N",
                   "Moves at each temperature (default: guided 50, paper 10).", parse_count);
        line.value("segment", m_options.segment, "SHARE",
                   "The longest section that a move replaces (default: guided 1, paper 0.1).",
                   parse_share);
    }

    void check(const CommandLine& line) const {
        check_routing(line, m_options.search);
        const RouteSettings search = own_options(m_options.search);
        line.pass_over({"from", "to"},
                       line.is_shared_setting("initial") && line.is_shared_setting("from"));
        line.exclude("initial", {"from", "to"});
        if (!line.has_any({"via", "pin"})) {
            line.pass_over({"points-crs", "snap"}, line.has("initial"));
            line.exclude("initial", {"points-crs", "snap"});
        }
        line.exclude("facility", {"t0", "tf", "beta", "chain-length", "segment", "shard", "merge"});
        line.exclude("merge", {"trace", "keep-chain"});
        if (m_options.initial.empty() && !(m_places.from && m_places.to)) {
            throw UsageError("the ends are missing. Give --initial, or --from and --to.");
        }
        const bool paper = m_options.method == AnnealMethod::paper;
        const BendCost bend_cost = search.design.bend_cost.value_or(0);
        line.only_with({"keep-chain"}, paper, "--method paper");
        line.need({"max-turn", "min-leg", "max-grade", "grade-cost", "grade-table", "row-width",
                   "min-radius", "crossing-lines", "fallback", "exact-ends", "from-bearing",
                   "to-bearing", "pin", "facility"},
                  !paper, "--method guided");
        line.only_with({"fallback"}, m_options.routes != 1, "--routes 2 or more");
        line.need({"bend-cost"}, !paper || bend_cost == bend_cost.least(),
                  "--method guided, when it has classes");
        line.only_with({"neighbours"}, !paper || search.neighbours == 8, "--method guided");
        line.need({"bend-cost"}, !paper || search.straighten, "--method guided or --straighten");
        line.only_with({"effort"}, !paper || search.straighten, "--method guided or --straighten");
        line.only_with({"separation", "max-overlap", "max-stretch"}, !paper || line.has("routes"),
                       "--routes or --method guided");
    }

    plan::SiteInputs m_files;
    plan::Places m_places;
    plan::AnnealOptions m_options;
    ShardOptions m_shards;
    std::string m_trace;
    std::string m_bends;
};

} // namespace

std::unique_ptr<Tool> anneal_tool() { return std::make_unique<AnnealTool>(); }

} // namespace corridor::tools
