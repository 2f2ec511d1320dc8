#include "api/dijkstra.hpp"

#include "files/pair_table.hpp"
#include "files/shard_file.hpp"
#include "io/raster/raster_writer.hpp"
#include "io/raster/resample.hpp"
#include "routing/pairs.hpp"
#include "routing/router.hpp"
#include "routing/tradeoff.hpp"
#include "search/tiled/totals.hpp"

namespace corridor {
namespace {

/// The routes that follow from the cheapest one on the grid.
std::vector<Route> finish(const DijkstraRequest& request, const Objective& objective,
                          const Path& cheapest, std::span<const Region> stops,
                          const Context& context) {
    if (!request.alternatives) {
        std::vector<Route> routes;
        routes.push_back(finished_route(objective, cheapest, stops, context.threads()));
        return routes;
    }
    AlternativesProblem problem(objective, cheapest, request.diversity.of(*request.alternatives));
    problem.max_stretch =
        std::min(problem.max_stretch, *request.max_cost / std::max(problem.best_cost, 1e-300));
    std::vector<Route> routes = classic_alternatives(problem, *request.method, context);
    warn_of_shortfall(problem, routes.size(), context);
    return routes;
}

std::vector<Route> routes_from(const Place& start, const DijkstraRequest& request,
                               const Objective& objective, const PlaceFinder& places,
                               const Context& context) {
    std::vector<Region> stops{start.cells};
    for (const PlaceSource& via : *request.via) {
        stops.push_back(places.find(via, "--via").cells);
    }
    stops.push_back(places.find(*request.ends.to, "--to").cells);
    if (!request.tradeoff) {
        return finish(request, objective,
                      required_route(objective, stops, *request.max_cost, context), stops, context);
    }
    const RasterSourcePtr other = open_raster(
        context,
        {.path = *request.tradeoff, .quantity = Quantity::cost, .nodata = *request.costs.nodata});
    return tradeoff_routes(objective,
                           resample(other, objective.grid(), Sampling::nearest, context,
                                    display_name(*request.tradeoff)),
                           stops, static_cast<std::size_t>(*request.tradeoff_routes), context);
}

void write_cost_distance(const Objective& objective, const Place& start, double max_cost,
                         Output* accumulated, Output* allocated, const Context& context) {
    RasterSourcePtr totals =
        accumulated_cost(objective.model(), Direction::forward, start.cells, max_cost,
                         [&context](double share) { context.progress("accumulating", share); });
    if (allocated != nullptr) {
        totals = std::make_shared<CachedRaster>(totals);
        std::vector<Seed> labels;
        for (const auto& [id, cells] : start.parts) {
            labels.push_back({&cells, static_cast<double>(id)});
        }
        write_raster(*allocated, *allocation(objective.model(), totals, labels), CellType::int32);
    }
    if (accumulated != nullptr) {
        write_raster(*accumulated, *totals, CellType::float64);
    }
}

DijkstraResult run_pairs(const DijkstraRequest& request, const Objective& objective,
                         const std::vector<Pair>& pairs, const RouteOutput& output,
                         const Context& context) {
    const ShardRequest& shards = request.shards;
    const std::string batch = shards.batch + describe(pairs);
    const auto finish_pair = [&](const Path& cheapest, const Pair& pair) {
        const Context own(1, {.warn = [&](const std::string& message) {
                              context.warn("pair " + pair.id + ": " + message);
                          }});
        return finish(request, objective, cheapest, std::array{Region(pair.from), Region(pair.to)},
                      own);
    };
    PairResults results =
        shards.merge
            ? merged_pairs(pairs, read_shards(context, shards.files, batch, objective.surface(),
                                              request.costs.pricing()))
            : route_pairs(objective, pairs, {*request.max_cost, *shards.shard, finish_pair},
                          context);
    output.write(results.routes, objective,
                 shards.shard ? shard_metadata(*shards.shard, batch, results.routes.size())
                              : Metadata{});
    return {
        {objective.grid(), std::move(results.routes)}, results.tried, std::move(results.failures)};
}

} // namespace

void DijkstraRequest::check() const {
    shape.check(costs);
    shards.check();
    exclude(pairs, {ends.from, ends.to, via, tradeoff, accumulated, allocation});
    exclude(alternatives, {via, tradeoff});
    exclude(tradeoff, {max_cost});
    only_with({method, diversity.separation, diversity.max_overlap, diversity.max_stretch},
              alternatives);
    only_with({tradeoff_routes}, tradeoff);
    only_with({shards.shard, shards.merge}, pairs);
    for (const FileName& raster : {accumulated, allocation}) {
        exclude(raster, {shape.max_turn, shape.min_leg, shape.bend_cost});
    }
    if (!pairs) {
        require(ends.from);
        if (!accumulated && !allocation) {
            require(ends.to);
        }
        only_with({{"output", output && !output->path.empty()},
                   via,
                   alternatives,
                   tradeoff,
                   bends,
                   shape.straighten},
                  ends.to);
    }
}

DijkstraResult run_dijkstra(const DijkstraRequest& request, const Context& context) {
    request.check();
    Outputs outputs(context, request.output);
    std::optional<RouteOutput> output;
    if (request.pairs || request.ends.to) {
        output.emplace(outputs, request.bends);
    }
    Output* accumulated = outputs.extra(request.accumulated);
    Output* allocated = outputs.extra(request.allocation);

    const Objective objective = request.shape.open(context, request.costs);
    const PlaceFinder places = request.ends.finder(context, objective.surface());
    DijkstraResult result{{objective.grid()}};
    if (request.pairs) {
        result = run_pairs(request, objective, read_pairs(context, *request.pairs, places), *output,
                           context);
    } else {
        const Place start = places.find(*request.ends.from, "--from");
        if (output) {
            result.routes = routes_from(start, request, objective, places, context);
            output->write(result.routes, objective);
        }
        if (accumulated != nullptr || allocated != nullptr) {
            write_cost_distance(objective, start, *request.max_cost, accumulated, allocated,
                                context);
        }
    }
    outputs.commit();
    return result;
}

} // namespace corridor
