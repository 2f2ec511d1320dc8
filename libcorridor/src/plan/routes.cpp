#include "plan/routes.hpp"

#include "plan/facility.hpp"
#include "route/path.hpp"
#include "routing/router.hpp"

namespace corridor {
namespace {

/// A figure that was copied from a printed cost must pass.
double cap_of(const RouteOptions& options) { return options.max_cost * (1 + limit_tolerance); }

/// The routes that follow from the best one.
std::vector<Route> routes_from(BestRoute best, const Objective& searched,
                               std::span<const Region> stops, const RouteOptions& options,
                               const Context& context) {
    const Objective objective = with_bends_eased(searched, best);
    std::vector<Route> routes;
    if (!options.diversity.count) {
        routes.push_back(finished_route(objective, best, stops, context.threads()));
        return routes;
    }
    const AlternativesProblem problem(objective, stops, best, options.diversity, cap_of(options));
    routes = classic_alternatives(problem, options.method, context);
    warn_of_shortfall(problem, routes.size(), context);
    return routes;
}

/// Runs a search between places, and notes where its routes pass them.
RouteSet search_between(
    const Site& site, std::span<const Place> places, const RouteSettings& settings,
    const Context& context,
    const std::function<std::vector<Route>(const Objective&, std::span<const Region>)>& search) {
    const Job job(context);
    const Objective centred = objective_between(site, settings, places);
    const std::vector<Region> given = stops_of(places);
    const std::vector<Region> stops = stops_with_pins(given, centred);
    const Objective objective = anchored(
        centred, stops, {exact_ends_of(centred, places.front().points(), places.back().points())});
    std::vector<Route> routes = search(objective, stops);
    mark_ends(routes, places.front(), places.back());
    rank_routes(routes);
    return finished_set(site, objective, std::move(routes), context, vias_of(given));
}

Batch batch_of(const PairList& list, const Objective& objective, const RouteOptions& options,
               const Context& context) {
    Batch batch(objective, describe(list.pairs), context);
    const Diversity& diversity = options.diversity;
    batch.add_options(options.max_cost, diversity.count.value_or(0), options.method,
                      diversity.separation.value_or(-1), diversity.max_overlap,
                      diversity.max_stretch);
    batch.add_input(describe(list.pairs));
    for (const Pair& pair : list.pairs) {
        batch.add_input(exact_ends_of(objective, pair.points[0], pair.points[1]));
    }
    for (const Place& end : list.ends) {
        for (const Place::Part& part : end.parts) {
            batch.add_input(text_of(part.known_as()));
            batch.add_input(part.cells);
        }
    }
    return batch;
}

} // namespace

void RouteOptions::check_ranges() const {
    search.check_ranges();
    diversity.check_ranges();
    any_limit.check("max-cost", max_cost);
    if (diversity.fallback) {
        throw UsageError("only annealing can keep a fallback.");
    }
}

RouteSet plan_route(const Site& site, std::span<const Place> places, const RouteOptions& options,
                    const Context& context) {
    options.check_ranges();
    return search_between(
        site, places, options.search, context,
        [&](const Objective& objective, std::span<const Region> stops) {
            if (objective.design().facility) {
                return facility_routes(site, objective,
                                       {stops, {places.front().points(), places.back().points()}},
                                       {}, options.diversity, cap_of(options), context);
            }
            return routes_from(required_route(objective, stops, cap_of(options), context),
                               objective, stops, options, context);
        });
}

RouteSet plan_fewest_steps(const Site& site, std::span<const Place> places,
                           const RouteSettings& search, const Context& context) {
    if (places.size() != 2 || search.neighbours > 8) {
        throw UsageError("the route of fewest steps joins two places, with 4 or 8 neighbours.");
    }
    return search_between({site.costs}, places, search.without_design(), context,
                          [&](const Objective& objective, std::span<const Region> stops) {
                              return std::vector{
                                  fewest_steps_route(objective, stops[0], stops[1], context)};
                          });
}

RouteSet plan_tradeoff(const Site& site, const RasterSourcePtr& other,
                       std::span<const Place> places, const RouteSettings& search, int most,
                       const Context& context) {
    tradeoff_routes_range.check("tradeoff-routes", most);
    if (search.design.facility) {
        throw UsageError("a trade-off is between two rasters, and cannot price a facility.");
    }
    return search_between(site, places, search, context,
                          [&](const Objective& objective, std::span<const Region> stops) {
                              return tradeoff_routes(objective, other, stops,
                                                     static_cast<std::size_t>(most), context);
                          });
}

PairRoutes plan_pairs(const Site& site, const PairList& list, const RouteOptions& options,
                      const Sharding& sharding, const Context& context) {
    const Job job(context);
    options.check_ranges();
    if (!options.search.design.pins.empty()) {
        throw UsageError("pins are for one route, and not for pairs.");
    }
    if (options.search.design.facility && sharding.is_used()) {
        throw UsageError("the search for a facility cannot be split into shards.");
    }
    Objective objective = objective_for(site, options.search);
    if (!list.ends.empty() && list.each != Each::both) {
        objective =
            joining(objective, list.each == Each::from ? list.ends.back() : list.ends.front());
    }
    const auto batch = sharding.is_used()
                           ? std::optional(batch_of(list, objective, options, context))
                           : std::nullopt;
    const auto finish = [&](const Objective& own, BestRoute best, std::span<const Region> ends,
                            const Pair& pair) {
        const Context part = context.part(1, "pair " + pair.id + ": ");
        return own.design().facility
                   ? facility_routes(site, own, {ends, pair.points}, std::move(best),
                                     options.diversity, cap_of(options), part)
                   : routes_from(std::move(best), own, ends, options, part);
    };
    PairResults results = sharding.merge
                              ? merged_pairs(list.pairs, sharding.merge(*batch))
                              : route_pairs(objective, list.pairs,
                                            {cap_of(options), sharding.shard.value_or(Shard()),
                                             finish, list.snap_again},
                                            context);
    if (!list.ends.empty()) {
        mark_pair_ends(results.routes, list.ends, list.each);
    }
    return {finished_set(site, objective, std::move(results.routes), context), results.tried,
            std::move(results.failures), batch};
}

} // namespace corridor
