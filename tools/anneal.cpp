#include "alternatives/anneal/guided.hpp"
#include "alternatives/anneal/paper.hpp"
#include "base/parse.hpp"
#include "files/annealing_record.hpp"
#include "files/route_file.hpp"
#include "files/shard_file.hpp"
#include "routing/router.hpp"
#include "shared/route_options.hpp"

#include <fmt/core.h>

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
        line.operand("the cost raster", m_costs.raster.path);
        m_ends.declare(line);
        line.text("initial", "FILE", "Routes to start from, which also give the ends.", m_initial);

        line.section("Alternatives");
        line.integer("routes", "How many to find, the cheapest included (default 5).",
                     m_diversity.count, 1, most_alternatives);
        declare_diversity(line, m_diversity);

        line.section("Annealing");
        line.choice("method", "Anneal the whole set (default), or single routes as in the paper.",
                    m_as_in_paper, {{"guided", false}, {"paper", true}});
        line.value("effort", "FACTOR", "Scales the number of guided moves (default 1).",
                   m_settings.effort, [](const std::string& word) {
                       if (parse_positive(word) > most_effort) {
                           throw UsageError(fmt::format(
                               "'{}' is above the limit, 10000, which takes hours", word));
                       }
                       return parse_positive(word);
                   });
        line.value("seed", "N", "Another seed gives other routes (default 1).", m_settings.seed,
                   [](const std::string& word) {
                       return parse_integer(word, 0, std::numeric_limits<std::int64_t>::max());
                   });
        const auto count_up_to = [](std::int64_t most) {
            return [most](const std::string& word) {
                return static_cast<int>(parse_integer(word, 1, most));
            };
        };
        line.value("runs", "N", "Independent runs, in parallel (default: guided 2, paper 1).",
                   m_settings.runs, count_up_to(100'000));
        line.value("t0", "T", "The first temperature (default: guided 0.2, paper 0.9).",
                   m_settings.first_temperature, parse_positive);
        line.value("tf", "T", "The temperature to stop at (default: guided 0.004, paper 0.0001).",
                   m_settings.last_temperature, parse_positive);
        line.value("beta", "FACTOR", "The cooling at each step (default: guided 0.96, paper 0.98).",
                   m_settings.cooling, parse_fraction);
        line.value("chain-length", "N", "Moves at each temperature (default: guided 50, paper 10).",
                   m_settings.chain_length, count_up_to(10'000'000));
        line.value("segment", "SHARE",
                   "The longest section that a move replaces (default: guided 1, paper 0.1).",
                   m_settings.segment, parse_fraction);
        m_shards.declare(line, "runs");
        m_costs.declare(line);
        m_build.declare(line);

        line.section("More outputs");
        line.text("trace", "FILE", "A CSV table of each run's cost at each temperature.", m_trace);
        line.flag("keep-chain",
                  "Add a layer chain, with the paper method's route at each temperature.",
                  m_keeps_chain);
        line.text("bends", "FILE", "The bends, as points with chainage and deflection.", m_bends);
        return line;
    }

    void check(const CommandLine& line) override {
        m_build.check(line);
        m_shards.check(line);
        line.exclude("initial", {"from", "to", "points-crs", "snap"});
        line.exclude("merge", {"trace", "keep-chain"});
        if (m_initial.empty() && !(line.given("from") && line.given("to"))) {
            throw UsageError("the ends are missing. Give --initial, or --from and --to.");
        }
        line.only_with({"keep-chain"}, m_as_in_paper, "--method paper");
        line.only_with({"effort", "max-turn", "min-leg", "max-grade", "grade-cost", "row-width"},
                       !m_as_in_paper, "--method guided");
        line.only_with({"neighbours"}, !m_as_in_paper || m_build.settings.neighbours == 8,
                       "--method guided");
        line.only_with({"bend-cost"}, !m_as_in_paper || m_build.settings.straighten,
                       "--method guided or --straighten");
        m_settings.shard = m_shards.shard;
        const Schedule schedule =
            m_settings.schedule(m_as_in_paper ? paper_schedule : guided_schedule);
        const std::size_t moves = schedule.temperatures().size() * schedule.chain_length;
        if (!m_shards.merge) {
            m_settings.check_work(moves);
        }
        m_picks_routes = !m_as_in_paper || line.given("routes");
        line.only_with({"separation", "max-overlap", "max-stretch"}, m_picks_routes,
                       "--routes or --method guided");
        if (m_as_in_paper && m_picks_routes && !m_settings.runs) {
            m_settings.runs = 4 * m_diversity.count;
        }
    }

    void run(Invocation& invocation) override {
        const Context& context = invocation.context();
        const RouteOutput output(invocation, m_bends);
        Output* trace = invocation.extra_output(m_trace);
        const Objective objective = m_build.open(context, m_costs);
        const Grid& grid = objective.grid();

        std::vector<Path> initial;
        if (!m_initial.empty()) {
            initial = initial_paths(objective, read_routes(context, m_initial, grid),
                                    display_name(m_initial));
        }
        const std::vector<Region> ends =
            initial.empty() ? m_ends.find(context, objective.surface())
                            : std::vector{Region(initial[0].front()), Region(initial[0].back())};
        const AlternativesProblem problem(
            objective, required_route(objective, ends, infinity, context), m_diversity);
        const std::string batch =
            invocation.line().settings({"shard", "merge", "trace", "keep-chain", "bends"}) +
            grid.describe(problem.best.front()) + grid.describe(problem.best.back());
        Annealed result;
        if (m_shards.merge) {
            result.routes =
                read_shards(context, m_shards.files, batch, objective.surface(), m_costs.pricing);
            sort_by_cost(result.routes);
        } else {
            result = m_as_in_paper
                         ? anneal_as_in_paper(problem, initial, m_settings, m_keeps_chain, context)
                         : anneal_guided(problem, initial, m_settings, context);
        }

        Metadata metadata;
        if (invocation.line().given("shard")) {
            metadata = shard_metadata(m_shards.shard, batch, result.routes.size());
        } else if (m_picks_routes) {
            result.routes = m_as_in_paper ? distinct_runs(problem, std::move(result.routes))
                                          : best_run(std::move(result.routes));
            warn_of_shortfall(problem, result.routes.size(), context);
            metadata["CORRIDOR_SEPARATION"] = as_text(problem.separation);
        }
        output.write(result.routes, objective, metadata,
                     m_keeps_chain ? std::vector{chain_layer(result, grid)} : std::vector<Layer>{});
        if (trace != nullptr) {
            trace->write(trace_csv(result.trace));
        }
    }

  private:
    SurfaceOptions m_costs;
    EndOptions m_ends;
    BuildOptions m_build;
    ShardOptions m_shards;
    std::string m_initial;
    Diversity m_diversity;
    bool m_as_in_paper = false;
    bool m_picks_routes = true;
    AnnealSettings m_settings;
    std::string m_trace;
    bool m_keeps_chain = false;
    std::string m_bends;
};

} // namespace
} // namespace corridor::tools

int main(int argc, char** argv) {
    return corridor::tools::run_tool<corridor::tools::Anneal>(argc, argv);
}
