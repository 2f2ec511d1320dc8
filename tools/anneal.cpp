#include "api/anneal.hpp"
#include "base/parse.hpp"
#include "shared/option_groups.hpp"
#include "shared/route_summary.hpp"
#include "shared/tool.hpp"

#include <fmt/format.h>

namespace corridor::tools {
namespace {

double parse_fraction(const std::string& word) {
    const double share = parse_share(word);
    if (share == 0 || share > 1) {
        throw UsageError(fmt::format("'{}' is not above 0 and at most 1", word));
    }
    return share;
}

class Anneal : public Tool {
  public:
    CommandLine declare() override {
        CommandLine line("corridor-anneal",
                         "COST {--initial ROUTES | --from PLACE --to PLACE} -o ROUTES [OPTION]...",
                         "Finds routes that are nearly as cheap as the best and really different, "
                         "by simulated annealing.");
        line.operand("the cost raster", m_request.costs.path);
        declare_ends(line, m_request.ends);
        declare_via(line, m_request.via);
        line.text(m_request.initial, "FILE", "Routes to start from, which also give the ends.");

        line.section("Alternatives");
        line.integer(m_request.routes, "How many to find, the cheapest included (default 5).", 1,
                     most_alternatives);
        declare_diversity(line, m_request.diversity);
        line.value(
            m_request.fallback, "DISTANCE",
            "No disc of this radius may touch every route, away from the ends and via places.",
            parse_distance);

        declare_annealing(line);
        declare_shards(line, m_request.shards, "runs");
        declare_costs(line, m_request.costs);
        declare_crossing_lines(line, m_request.costs);
        declare_shape(line, m_request.shape);

        line.section("More outputs");
        line.text(m_request.trace, "FILE", "A CSV table of each run's cost at each temperature.");
        line.flag(m_request.keep_chain,
                  "Add a layer chain, with the paper method's route at each temperature.");
        declare_bends(line, m_request.bends);
        return line;
    }

    void run(const Invocation& invocation) override {
        m_request.output = invocation.output;
        m_request.shards.as_typed =
            invocation.line.settings({"shard", "merge", "trace", "keep-chain", "bends"});
        print_routes(run_anneal(m_request, invocation.context).routes, invocation.context);
    }

  private:
    void declare_annealing(CommandLine& line) {
        line.section("Annealing");
        line.choice(m_request.method,
                    "Anneal the whole set (default), or single routes as in the paper.",
                    {{"guided", AnnealMethod::guided}, {"paper", AnnealMethod::paper}});
        declare_seed(line, m_request.seed, "Another seed gives other routes (default 1).");
        line.integer(m_request.runs, "Independent runs, in parallel (default: guided 2, paper 1).",
                     1, 100'000);
        line.value(m_request.first_temperature, "T",
                   "The first temperature (default: guided 0.2, paper 0.9).", parse_positive);
        line.value(m_request.last_temperature, "T",
                   "The temperature to stop at (default: guided 0.004, paper 0.0001).",
                   parse_positive);
        line.value(m_request.cooling, "FACTOR",
                   "The cooling at each step (default: guided 0.96, paper 0.98).", parse_fraction);
        line.integer(m_request.chain_length,
                     "Moves at each temperature (default: guided 50, paper 10).", 1, 10'000'000);
        line.value(m_request.segment, "SHARE",
                   "The longest section that a move replaces (default: guided 1, paper 0.1).",
                   parse_fraction);
    }

    AnnealRequest m_request;
};

} // namespace
} // namespace corridor::tools

int main(int argc, char** argv) {
    return corridor::tools::run_tool<corridor::tools::Anneal>(argc, argv);
}
