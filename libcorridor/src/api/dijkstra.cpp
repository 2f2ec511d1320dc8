#include "api/dijkstra.hpp"

#include "files/pair_table.hpp"
#include "files/shard_file.hpp"
#include "io/raster/raster_writer.hpp"
#include "route/passage.hpp"
#include "routing/pairs.hpp"
#include "routing/router.hpp"
#include "routing/tradeoff.hpp"
#include "search/tiled/totals.hpp"

#include <fmt/format.h>

#include <utility>

namespace corridor {
namespace {

/// A figure that was copied from a printed cost must pass.
double cap_of(const DijkstraRequest& request) { return *request.max_cost * (1 + limit_tolerance); }

/// The routes that follow from the best one.
std::vector<Route> finish(const DijkstraRequest& request, const Objective& objective,
                          const BestRoute& best, std::span<const Region> stops,
                          const Context& context) {
    if (!request.alternatives) {
        std::vector<Route> routes;
        routes.push_back(finished_route(objective, best, stops, context.threads()));
        return routes;
    }
    const AlternativesProblem problem(objective, stops, best,
                                      request.diversity.of(*request.alternatives, cap_of(request)));
    std::vector<Route> routes = classic_alternatives(problem, *request.method, context);
    warn_of_shortfall(problem, routes.size(), context);
    return routes;
}

std::vector<Route> routes_between(std::span<const Region> stops, const DijkstraRequest& request,
                                  const Objective& objective, const Context& context) {
    if (!request.tradeoff) {
        return finish(request, objective,
                      required_route(objective, stops, cap_of(request), context), stops, context);
    }
    return tradeoff_routes(objective,
                           request.costs.open_other(context, *request.tradeoff, objective.grid()),
                           stops, static_cast<std::size_t>(*request.tradeoff_routes), context);
}

void write_cost_distance(const Objective& objective, const Place& start, double max_cost,
                         Output* accumulated, Output* allocated, const Context& context) {
    RasterSourcePtr totals =
        accumulated_cost(objective.model(), Direction::forward, start.cells, max_cost,
                         [&context](double share) { context.progress("accumulating", share); });
    if (allocated != nullptr) {
        totals = std::make_shared<CachedRaster>(totals);
        std::vector<std::int64_t> ids;
        for (const Place::Part& part : start.parts) {
            ids.push_back(part.id);
        }
        std::sort(ids.begin(), ids.end());
        std::vector<Seed> labels;
        for (const Place::Part& part : start.parts) {
            labels.push_back({&part.cells, static_cast<double>(
                                               std::lower_bound(ids.begin(), ids.end(), part.id) -
                                               ids.begin())});
        }
        write_ids(*allocated, *allocation(objective.model(), totals, labels), ids);
    }
    if (accumulated != nullptr) {
        write_raster(*accumulated, *totals, CellType::float64);
    }
}

std::optional<Batch> batch_of(const DijkstraRequest& request, const Objective& objective,
                              const std::vector<Pair>& pairs, const Context& context) {
    if (!request.shards.shard && !request.shards.merge) {
        return std::nullopt;
    }
    Batch batch(objective, request.shards.as_typed + describe(pairs), context);
    const DiversityRequest& diversity = request.diversity;
    batch.add_options(*request.max_cost, *request.alternatives, *request.method,
                      diversity.separation.if_given().value_or(-1), *diversity.max_overlap,
                      *diversity.max_stretch);
    batch.add_input(describe(pairs));
    return batch;
}

DijkstraResult run_pairs(const DijkstraRequest& request, const Objective& objective,
                         const RouteOutput& output, const Context& context) {
    const PlaceFinder places = request.ends.finder(context, objective);
    const std::vector<Pair> pairs = read_pairs(context, *request.pairs, places);
    const ShardRequest& shards = request.shards;
    const std::optional<Batch> batch = batch_of(request, objective, pairs, context);
    std::mutex finding;
    const auto snap_again = [&](Pair& pair) {
        const std::scoped_lock lock(finding);
        const std::string label =
            fmt::format("pair {} has no route as it was snapped, so the ", pair.id);
        const std::vector<Place> ends =
            places.find({{pair.as_given[0], label + "start"}, {pair.as_given[1], label + "end"}});
        const Path before{std::exchange(pair.from, ends[0].cells.first()),
                          std::exchange(pair.to, ends[1].cells.first())};
        return before != Path{pair.from, pair.to};
    };
    const auto finish_pair = [&](const BestRoute& best, std::span<const Region> ends,
                                 const Pair& pair) {
        const Context own(1, {.warn = [&](const std::string& message) {
                              context.warn("pair " + pair.id + ": " + message);
                          }});
        return finish(request, objective, best, ends, own);
    };
    PairResults results =
        shards.merge
            ? merged_pairs(pairs, read_shards(context, shards.files, *batch, objective.surface(),
                                              request.costs.pricing()))
            : route_pairs(objective, pairs,
                          {cap_of(request), *shards.shard, finish_pair, snap_again}, context);
    output.write(results.routes, objective,
                 shards.shard ? shard_metadata(*shards.shard, *batch, results.routes.size())
                              : Metadata{});
    return {
        {objective.grid(), std::move(results.routes)}, results.tried, std::move(results.failures)};
}

} // namespace

void DijkstraRequest::check() const {
    shape.check(costs);
    shards.check();
    exclude(pairs, {ends.from, ends.to, via, tradeoff, accumulated, allocation});
    exclude(alternatives, {tradeoff});
    only_with({shape.effort}, shape.straighten);
    exclude(tradeoff, {max_cost});
    only_with({method, diversity.separation, diversity.max_overlap, diversity.max_stretch},
              alternatives);
    only_with({tradeoff_routes}, tradeoff);
    only_with({shards.shard, shards.merge}, pairs);
    for (const FileName& raster : {accumulated, allocation}) {
        exclude(raster, {shape.max_turn, shape.min_leg, shape.min_radius, shape.bend_cost});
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

    const Objective objective = request.shape.open(context, request.costs, output.has_value());
    DijkstraResult result{{objective.grid()}};
    if (request.pairs) {
        result = run_pairs(request, objective, *output, context);
    } else {
        const std::vector<Place> places = request.ends.find(context, objective, *request.via);
        if (output) {
            const std::vector<Region> stops = cells_of(places);
            result.routes = routes_between(stops, request, objective, context);
            mark_vias(result.routes, vias_of(stops), objective.grid());
            rank_routes(result.routes);
            output->write(result.routes, objective);
        }
        if (accumulated != nullptr || allocated != nullptr) {
            request.ends.finder(context, objective)
                .warn_of_world_edge(places[0].cells.bounds(), objective.grid().window());
            write_cost_distance(objective, places[0], *request.max_cost, accumulated, allocated,
                                context);
        }
    }
    request.shape.check_grades(result.routes, result.grid, context);
    outputs.commit();
    return result;
}

} // namespace corridor
