#include "alternatives/route_set.hpp"
#include "base/parse.hpp"
#include "files/pair_table.hpp"
#include "files/shard_file.hpp"
#include "io/raster/raster_writer.hpp"
#include "io/raster/resample.hpp"
#include "routing/pairs.hpp"
#include "routing/router.hpp"
#include "routing/tradeoff.hpp"
#include "search/tiled/totals.hpp"
#include "shared/route_options.hpp"

#include <fmt/core.h>

namespace corridor::tools {
namespace {

class Dijkstra : public Tool {
  public:
    CommandLine declare() override {
        CommandLine line("corridor-dijkstra", "COST --from PLACE --to PLACE -o ROUTES [OPTION]...",
                         "Finds the cheapest route across a cost raster, exactly.");
        line.operand("the cost raster", m_costs.raster.path);
        m_ends.declare(line);
        line.add("via", "PLACE", "A place to pass; repeat it for several, in order.",
                 [this](const std::string& word) { m_vias.push_back(parse_place(word)); })
            .repeatable();
        line.value("max-cost", "COST", "Search no farther than this total.", m_max_cost,
                   parse_non_negative);
        m_costs.declare(line);
        m_build.declare(line);

        line.section("Several routes");
        line.integer("alternatives", "Find this many routes, the cheapest included.",
                     m_diversity.count, 1, most_alternatives);
        line.choice("method", "How to find them (default penalty).", m_method,
                    {{"gateway", ClassicMethod::gateway}, {"penalty", ClassicMethod::penalty}});
        declare_diversity(line, m_diversity);
        line.text("tradeoff", "FILE",
                  "Find the routes that trade cost against this second cost raster.", m_other);
        line.integer("tradeoff-routes", "The most of those to find (default 1000).",
                     m_most_tradeoffs, 2, 100'000);
        line.text("pairs", "TABLE", "Route each row of id, from_x, from_y, to_x, to_y.", m_pairs);
        m_shards.declare(line, "pairs");

        line.section("More outputs");
        line.text("accumulated", "FILE", "A raster of the least cost from the start to each cell.",
                  m_accumulated);
        line.text("allocation", "FILE",
                  "A raster of which feature of --from is cheapest to come from.", m_allocation);
        line.text("bends", "FILE", "The bends, as points with chainage and deflection.", m_bends);
        return line;
    }

    void check(const CommandLine& line) override {
        m_build.check(line);
        m_shards.check(line);
        line.exclude("pairs", {"from", "to", "via", "tradeoff", "accumulated", "allocation"});
        line.exclude("alternatives", {"via", "tradeoff"});
        line.exclude("tradeoff", {"max-cost"});
        line.only_with({"method", "separation", "max-overlap", "max-stretch"},
                       line.given("alternatives"), "--alternatives");
        line.only_with({"tradeoff-routes"}, line.given("tradeoff"), "--tradeoff");
        line.only_with({"shard", "merge"}, line.given("pairs"), "--pairs");
        for (const char* raster : {"accumulated", "allocation"}) {
            line.exclude(raster, {"max-turn", "min-leg", "bend-cost"});
        }
        if (m_pairs.empty()) {
            line.require("from");
            if (m_accumulated.empty() && m_allocation.empty()) {
                line.require("to");
            }
            line.only_with({"output", "via", "alternatives", "tradeoff", "bends", "straighten"},
                           line.given("to"), "--to");
        }
        m_finds_alternatives = line.given("alternatives");
    }

    void run(Invocation& invocation) override {
        const Context& context = invocation.context();
        std::optional<RouteOutput> output;
        if (!m_pairs.empty() || !m_ends.to.empty()) {
            output.emplace(invocation, m_bends);
        }
        Output* accumulated = invocation.extra_output(m_accumulated);
        Output* allocated = invocation.extra_output(m_allocation);
        const Objective objective = m_build.open(context, m_costs);
        const PlaceFinder places = m_ends.finder(context, objective.surface());
        if (!m_pairs.empty()) {
            run_pairs(invocation, *output, objective, read_pairs(context, m_pairs, places));
            return;
        }
        const Place start = places.find(m_ends.from, "--from");
        if (output) {
            std::vector<Region> stops{start.cells};
            for (const std::string& via : m_vias) {
                stops.push_back(places.find(via, "--via").cells);
            }
            stops.push_back(places.find(m_ends.to, "--to").cells);
            output->write(m_other.empty()
                              ? finish(objective,
                                       required_route(objective, stops, m_max_cost, context), stops,
                                       context)
                              : trade_off(objective, stops, context),
                          objective);
        }
        if (accumulated != nullptr || allocated != nullptr) {
            write_rasters(objective, start, accumulated, allocated, context);
        }
    }

  private:
    std::vector<Route> finish(const Objective& objective, const Path& cheapest,
                              std::span<const Region> stops, const Context& context) const {
        if (!m_finds_alternatives) {
            std::vector<Route> routes;
            routes.push_back(finished_route(objective, cheapest, stops, context.threads()));
            return routes;
        }
        AlternativesProblem problem(objective, cheapest, m_diversity);
        problem.max_stretch =
            std::min(problem.max_stretch, m_max_cost / std::max(problem.best_cost, 1e-300));
        std::vector<Route> routes = classic_alternatives(problem, m_method, context);
        warn_of_shortfall(problem, routes.size(), context);
        return routes;
    }

    std::vector<Route> trade_off(const Objective& objective, std::span<const Region> stops,
                                 const Context& context) const {
        const RasterSourcePtr other = open_raster(
            context,
            {.path = m_other, .quantity = Quantity::cost, .nodata = m_costs.raster.nodata});
        return tradeoff_routes(
            objective,
            resample(other, objective.grid(), Sampling::nearest, context, display_name(m_other)),
            stops, static_cast<std::size_t>(m_most_tradeoffs), context);
    }

    void write_rasters(const Objective& objective, const Place& start, Output* accumulated,
                       Output* allocated, const Context& context) const {
        RasterSourcePtr totals =
            accumulated_cost(objective.model(), Direction::forward, start.cells, m_max_cost,
                             [&context](double share) { context.progress("accumulating", share); });
        if (allocated != nullptr) {
            totals = std::make_shared<CachedRaster>(totals);
            std::vector<Seed> labels;
            for (const auto& [id, cells] : start.parts) {
                labels.push_back({&cells, static_cast<double>(id)});
            }
            write_raster(*allocated, *allocation(objective.model(), totals, labels),
                         CellType::int32);
        }
        if (accumulated != nullptr) {
            write_raster(*accumulated, *totals, CellType::float64);
        }
    }

    void run_pairs(Invocation& invocation, const RouteOutput& output, const Objective& objective,
                   const std::vector<Pair>& pairs) const {
        const Context& context = invocation.context();
        const std::string batch =
            invocation.line().settings({"shard", "merge", "pairs", "bends"}) + describe(pairs);
        const auto finish_pair = [&](const Path& cheapest, const Pair& pair) {
            const Context own(1, {.warn = [&](const std::string& message) {
                                  context.warn("pair " + pair.id + ": " + message);
                              }});
            return finish(objective, cheapest, std::array{Region(pair.from), Region(pair.to)}, own);
        };
        const PairResults results =
            m_shards.merge
                ? merged_pairs(pairs, read_shards(context, m_shards.files, batch,
                                                  objective.surface(), m_costs.pricing))
                : route_pairs(objective, pairs, {m_max_cost, m_shards.shard, finish_pair}, context);
        output.write(results.routes, objective,
                     invocation.line().given("shard")
                         ? shard_metadata(m_shards.shard, batch, results.routes.size())
                         : Metadata{});
        invocation.commit();
        for (const std::string& failure : results.failures) {
            context.warn(failure);
        }
        if (!results.failures.empty()) {
            throw NoRouteError(
                fmt::format("there is no route for {} of {} pairs. The rest are written.",
                            results.failures.size(), results.tried));
        }
    }

    SurfaceOptions m_costs;
    EndOptions m_ends;
    BuildOptions m_build;
    ShardOptions m_shards;
    std::vector<std::string> m_vias;
    double m_max_cost = infinity;
    Diversity m_diversity;
    bool m_finds_alternatives = false;
    ClassicMethod m_method = ClassicMethod::penalty;
    std::string m_other;
    int m_most_tradeoffs = 1000;
    std::string m_pairs;
    std::string m_accumulated;
    std::string m_allocation;
    std::string m_bends;
};

} // namespace
} // namespace corridor::tools

int main(int argc, char** argv) {
    return corridor::tools::run_tool<corridor::tools::Dijkstra>(argc, argv);
}
