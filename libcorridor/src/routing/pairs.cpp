#include "routing/pairs.hpp"

#include "routing/no_route.hpp"
#include "routing/router.hpp"

#include <fmt/core.h>

#include <map>

namespace corridor {
namespace {

using Group = std::vector<std::size_t>;

/// The pairs of each start, in the order of the starts on the grid, so that neighbours find their
/// blocks already read. A pair that has no place is a group of its own.
std::vector<Group> groups_of(const std::vector<Pair>& pairs, const Shard& shard) {
    std::map<std::pair<std::uint64_t, std::size_t>, Group> by_start;
    for (std::size_t index = 0; index < pairs.size(); ++index) {
        const Pair& pair = pairs[index];
        by_start[{key_of(pair.from), pair.problem.empty() ? 0 : index + 1}].push_back(index);
    }
    std::vector<Group> groups;
    std::size_t number = 0;
    for (auto& [start, group] : by_start) {
        if (shard.takes(number++)) {
            groups.push_back(std::move(group));
        }
    }
    return groups;
}

std::vector<std::optional<Path>> search_group(const Objective& objective,
                                              const std::vector<Pair>& pairs, const Group& group,
                                              double max_cost, const Context& context) {
    const Region start(pairs[group.front()].from);
    std::vector<Region> ends;
    for (const std::size_t index : group) {
        ends.emplace_back(pairs[index].to);
    }
    const bool shares = group.size() > 1 && !objective.settings().needs_headings();
    std::vector<std::optional<Found>> shared =
        shares ? cheapest_paths(objective.model(), start, ends, max_cost)
               : std::vector<std::optional<Found>>();
    std::vector<std::optional<Path>> paths(ends.size());
    for (std::size_t end = 0; end < ends.size(); ++end) {
        if (!shares || (shared[end] && (shared[end]->has_ties || shared[end]->path.size() == 1))) {
            paths[end] = grid_route(objective, std::array{start, ends[end]}, {max_cost}, context);
        } else if (shared[end]) {
            paths[end] = std::move(shared[end]->path);
        }
    }
    return paths;
}

} // namespace

PairResults route_pairs(const Objective& objective, const std::vector<Pair>& pairs,
                        const PairRequest& request, const Context& context) {
    const std::vector<Group> groups = groups_of(pairs, request.shard);
    std::vector<std::vector<Route>> routes(pairs.size());
    std::vector<std::string> failures(pairs.size());
    parallel_for(groups.size(), context, "routing pairs", [&](std::size_t number) {
        const Group& group = groups[number];
        if (const Pair& first = pairs[group.front()]; !first.problem.empty()) {
            failures[group.front()] = first.problem;
            return;
        }
        auto paths = search_group(objective, pairs, group, request.max_cost, context);
        for (std::size_t member = 0; member < group.size(); ++member) {
            Pair pair = pairs[group[member]];
            if (!paths[member] && pair.is_snapped && request.snap_again(pair)) {
                paths[member] =
                    grid_route(objective, std::array{Region(pair.from), Region(pair.to)},
                               {request.max_cost}, context);
            }
            if (paths[member]) {
                routes[group[member]] = request.finish(*paths[member], pair);
            } else {
                failures[group[member]] =
                    "pair " + pair.id + ": " +
                    explain_no_route(objective, std::array{Region(pair.from), Region(pair.to)},
                                     request.max_cost, 1);
            }
        }
    });
    PairResults results;
    for (std::size_t index = 0; index < pairs.size(); ++index) {
        for (Route& route : routes[index]) {
            route.pair_id = pairs[index].id;
            results.routes.push_back(std::move(route));
        }
        if (!failures[index].empty()) {
            results.failures.push_back(failures[index]);
        }
        results.tried += !routes[index].empty() || !failures[index].empty() ? 1 : 0;
    }
    rank_routes(results.routes);
    return results;
}

PairResults merged_pairs(const std::vector<Pair>& pairs, std::vector<Route> routes) {
    std::set<std::optional<std::string>> routed;
    for (const Route& route : routes) {
        routed.insert(route.pair_id);
    }
    PairResults results{std::move(routes), {}, pairs.size()};
    for (const Pair& pair : pairs) {
        if (!routed.contains(pair.id)) {
            results.failures.push_back(
                pair.problem.empty()
                    ? fmt::format("pair {}: its shard found no route, and said why.", pair.id)
                    : pair.problem);
        }
    }
    rank_routes(results.routes);
    return results;
}

} // namespace corridor
