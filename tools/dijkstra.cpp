#include "api/dijkstra.hpp"
#include "base/parse.hpp"
#include "shared/option_groups.hpp"
#include "shared/route_summary.hpp"
#include "shared/tool.hpp"

#include <fmt/format.h>

namespace corridor::tools {
namespace {

class Dijkstra : public Tool {
  public:
    CommandLine declare() override {
        CommandLine line("corridor-dijkstra", "COST --from PLACE --to PLACE -o ROUTES [OPTION]...",
                         "Finds the least-cost path across a cost raster.");
        line.operand("the cost raster", m_request.costs.path);
        declare_ends(line, m_request.ends);
        declare_via(line, m_request.via);
        declare_id_field(line, m_request.ends);
        line.value(m_request.max_cost, "COST", "Search no farther than this total.",
                   parse_non_negative);
        declare_costs(line, m_request.costs);
        declare_crossing_lines(line, m_request.costs);
        declare_shape(line, m_request.shape);

        line.section("Several routes");
        line.integer(m_request.alternatives, "Find this many routes, the cheapest included.", 1,
                     most_alternatives);
        line.choice(m_request.method, "How to find them (default penalty).",
                    {{"gateway", ClassicMethod::gateway}, {"penalty", ClassicMethod::penalty}});
        declare_diversity(line, m_request.diversity);
        line.text(m_request.tradeoff, "FILE",
                  "Find the routes that trade cost against this second cost raster.");
        line.integer(m_request.tradeoff_routes, "The most of those to find (default 1000).", 2,
                     100'000);
        line.text(m_request.pairs, "TABLE", "Route each row of id, from_x, from_y, to_x, to_y.");
        line.choice(m_request.each,
                    "A route for each feature of that end, or for every pair of features.",
                    {{"to", Each::to}, {"from", Each::from}, {"both", Each::both}});
        declare_shards(line, m_request.shards, "pairs");

        line.section("More outputs");
        line.text(m_request.accumulated, "FILE",
                  "The cost distance: a raster of the least cost from the start to each cell.");
        line.text(m_request.allocation, "FILE",
                  "A raster of which feature of --from is cheapest to come from.");
        declare_bends(line, m_request.bends);
        return line;
    }

    void run(const Invocation& invocation) override {
        m_request.output = invocation.output;
        m_request.shards.as_typed = invocation.line.settings({"shard", "merge", "pairs", "bends"});
        const DijkstraResult result = run_dijkstra(m_request, invocation.context);

        print_routes(result.routes, invocation.context);
        for (const std::string& failure : result.failures) {
            invocation.context.warn(failure);
        }
        if (!result.failures.empty()) {
            throw NoRouteError(
                fmt::format("there is no route for {} of {} pairs. The rest are written.",
                            result.failures.size(), result.pairs));
        }
    }

  private:
    DijkstraRequest m_request;
};

} // namespace
} // namespace corridor::tools

int main(int argc, char** argv) {
    return corridor::tools::run_tool<corridor::tools::Dijkstra>(argc, argv);
}
