#pragma once

#include "base/shard.hpp"
#include "route/route.hpp"
#include "routing/best_route.hpp"
#include "routing/pair.hpp"

namespace corridor {

struct PairRequest {
    double max_cost = infinity;
    Shard shard{};
    /// Makes a pair's routes from its best one.
    std::function<std::vector<Route>(const BestRoute& best, std::span<const Region> ends,
                                     const Pair& pair)>
        finish;
    /// Moves the ends of a snapped pair without a route to where they join, if there is such
    /// ground.
    std::function<bool(Pair& pair)> snap_again;
};

struct PairResults {
    std::vector<Route> routes;
    std::vector<std::string> failures; ///< a message for each pair without a route
    std::size_t tried = 0;
};

/// Routes the shard's share of the pairs, on the context's threads. Pairs with one start share a
/// search.
PairResults route_pairs(const Objective& objective, const std::vector<Pair>& pairs,
                        const PairRequest& request, const Context& context);

/// The results of a whole batch, from the routes of all its shards.
PairResults merged_pairs(const std::vector<Pair>& pairs, std::vector<Route> routes);

} // namespace corridor
