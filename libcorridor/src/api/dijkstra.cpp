#include "api/dijkstra.hpp"

#include "files/pair_table.hpp"
#include "files/shard_file.hpp"
#include "io/raster/raster_writer.hpp"
#include "route/passage.hpp"
#include "routing/pairs.hpp"
#include "routing/router.hpp"
#include "routing/tradeoff.hpp"
#include "search/tiled/allocation.hpp"
#include "search/tiled/totals.hpp"

#include <fmt/format.h>

#include <map>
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

/// For --allocation.
std::vector<std::int64_t> whole_ids(const Place& start) {
    std::vector<std::int64_t> ids;
    for (const Place::Part& part : start.parts) {
        const PlaceId id = part.known_as();
        if (const auto* number = std::get_if<std::int64_t>(&id);
            number != nullptr && *number != -1) {
            ids.push_back(*number);
        } else if (!part.cells.empty()) {
            throw DataError(fmt::format("--allocation holds whole numbers other than -1, and a "
                                        "feature of --from has the id {}. Give it such ids.",
                                        text_of(id)));
        } else {
            ids.push_back(0);
        }
    }
    return ids;
}

void write_cost_distance(const Objective& objective, const Place& start, double max_cost,
                         Output* accumulated, Output* allocated, const Context& context) {
    const auto own = allocated != nullptr ? whole_ids(start) : std::vector<std::int64_t>();
    const RasterSourcePtr totals =
        accumulated_cost(objective.model(), Direction::forward, start.cells, max_cost,
                         [&context](double share) { context.progress("accumulating", share); });
    std::vector<std::int64_t> ids = own;
    std::sort(ids.begin(), ids.end());
    std::vector<Seed> labels;
    for (std::size_t part = 0; part < own.size(); ++part) {
        labels.push_back({&start.parts[part].cells,
                          static_cast<double>(std::lower_bound(ids.begin(), ids.end(), own[part]) -
                                              ids.begin())});
    }
    // Each has stages that keep only one thread busy.
    const Context quiet(context.threads());
    RasterSourcePtr nearest;
    parallel_for(2, context.threads(), [&](std::size_t task) {
        if (task == 0 && accumulated != nullptr) {
            write_raster(*accumulated, *totals, CellType::float64);
        } else if (task == 1 && allocated != nullptr) {
            nearest = allocation(objective.model(), *totals, labels,
                                 accumulated != nullptr ? quiet : context);
        }
    });
    if (allocated != nullptr) {
        write_ids(*allocated, *nearest, ids);
    }
}

std::optional<Batch> batch_of(const DijkstraRequest& request, const Objective& objective,
                              const std::vector<Pair>& pairs, std::span<const Place> ends,
                              const Context& context) {
    if (!request.shards.shard && !request.shards.merge) {
        return std::nullopt;
    }
    Batch batch(objective, request.shards.as_typed + describe(pairs), context);
    const DiversityRequest& diversity = request.diversity;
    batch.add_options(*request.max_cost, *request.alternatives, *request.method,
                      diversity.separation.if_given().value_or(-1), *diversity.max_overlap,
                      *diversity.max_stretch);
    batch.add_input(describe(pairs));
    for (const Place& end : ends) {
        for (const Place::Part& part : end.parts) {
            batch.add_input(text_of(part.known_as()));
            batch.add_input(part.cells);
        }
    }
    return batch;
}

std::vector<Pair> pairs_between(const DijkstraRequest& request, const std::vector<Place>& ends) {
    if (*request.each != Each::to) {
        require_distinct_ids(ends.front(), "--from");
    }
    if (*request.each != Each::from) {
        require_distinct_ids(ends.back(), "--to");
    }
    const bool are_one_file =
        ends.front().parts.size() > 1 && *request.ends.from == *request.ends.to;
    return pairs_of_each(ends.front(), ends.back(), *request.each, are_one_file);
}

/// Features may overlap, so where a route is for one, its pair says which.
void mark_pair_ends(std::vector<Route>& routes, const std::vector<Place>& ends, Each each) {
    mark_ends(routes, ends.front(), ends.back());
    std::map<std::string, std::pair<const Place::Part*, const Place::Part*>> features;
    for (const Place::Part& start : ends.front().parts) {
        for (const Place::Part& end :
             std::span(ends.back().parts)
                 .first(each == Each::from ? 1 : ends.back().parts.size())) {
            features[pair_id_of(each, text_of(start.known_as()), text_of(end.known_as()))] = {
                &start, &end};
        }
        if (each == Each::to) {
            break;
        }
    }
    for (Route& route : routes) {
        const auto [start, end] = features.at(route.pair_id.value());
        route.from_id =
            each != Each::to || !ends.front().is_file ? start->known_as() : route.from_id;
        route.to_id = each != Each::from || !ends.back().is_file ? end->known_as() : route.to_id;
    }
}

DijkstraResult run_pairs(const DijkstraRequest& request, const Objective& objective,
                         const RouteOutput& output, const Context& context) {
    const PlaceFinder places = request.ends.finder(context, objective);
    const std::vector<Place> layers =
        request.each ? request.ends.find(context, objective) : std::vector<Place>();
    const std::vector<Pair> pairs =
        request.each ? pairs_between(request, layers) : read_pairs(context, *request.pairs, places);
    const ShardRequest& shards = request.shards;
    const std::optional<Batch> batch = batch_of(request, objective, pairs, layers, context);
    std::mutex finding;
    const auto snap_again = [&](Pair& pair) {
        const std::scoped_lock lock(finding);
        const std::string label =
            fmt::format("pair {} has no route as it was snapped, so the ", pair.id);
        const std::vector<Place> ends =
            places.find({{pair.as_given[0], label + "start"}, {pair.as_given[1], label + "end"}});
        const Path before{pair.from->first(), pair.to->first()};
        pair.from = std::make_shared<Region>(ends[0].cells);
        pair.to = std::make_shared<Region>(ends[1].cells);
        return before != Path{pair.from->first(), pair.to->first()};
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
    if (request.each) {
        mark_pair_ends(results.routes, layers, *request.each);
    }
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
    exclude(pairs,
            {ends.from, ends.to, ends.id_field, each, via, tradeoff, accumulated, allocation});
    exclude(each, {via, tradeoff, accumulated, allocation});
    exclude(alternatives, {tradeoff});
    only_with({shape.effort}, shape.straighten);
    exclude(tradeoff, {max_cost});
    only_with({method, diversity.separation, diversity.max_overlap, diversity.max_stretch},
              alternatives);
    only_with({tradeoff_routes}, tradeoff);
    only_with({shards.shard, shards.merge}, pairs || each, "--pairs or --each");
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
    if (request.pairs || request.each) {
        result = run_pairs(request, objective, *output, context);
    } else {
        const std::vector<Place> places = request.ends.find(context, objective, *request.via);
        if (output) {
            const std::vector<Region> stops = cells_of(places);
            result.routes = routes_between(stops, request, objective, context);
            mark_ends(result.routes, places.front(), places.back());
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
    request.shape.check_routes(result.routes, result.grid, context);
    outputs.commit();
    return result;
}

} // namespace corridor
