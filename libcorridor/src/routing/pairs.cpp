#include "routing/pairs.hpp"

#include "routing/anchoring.hpp"
#include "routing/router.hpp"

#include <fmt/core.h>

#include <corridor/grid/error.hpp>

#include <map>

namespace corridor {
namespace {

using Group = std::vector<std::size_t>;

/// The pairs of each search. Those of a table come in the order of their starts on the grid, so
/// that neighbours find their blocks already read. A pair that has no place is a group of its own.
std::vector<Group> groups_of(const std::vector<Pair>& pairs, const Shard& shard) {
    std::map<std::pair<std::uint64_t, std::size_t>, Group> by_start;
    for (std::size_t index = 0; index < pairs.size(); ++index) {
        const Pair& pair = pairs[index];
        by_start[{pair.key, pair.problem.empty() ? 0 : index + 1}].push_back(index);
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

/// The route of each pair, where one search can serve them all and leaves no doubt. An empty path
/// means that there is none.
std::vector<std::optional<Path>> search_together(const Objective& objective,
                                                 const std::vector<Pair>& pairs, const Group& group,
                                                 double max_cost) {
    std::vector<std::optional<Path>> paths(group.size());
    const bool may_join =
        objective.design().crossings.lines && std::ranges::any_of(group, [&](std::size_t index) {
            return pairs[index].lines[0] || pairs[index].lines[1];
        });
    if (group.size() == 1 || may_join || objective.settings().needs_headings() ||
        objective.settings().straighten) {
        return paths;
    }
    const Pair& first = pairs[group.front()];
    std::vector<Region> ends;
    for (const std::size_t index : group) {
        ends.push_back(first.shares_end ? *pairs[index].from : *pairs[index].to);
    }
    std::vector<std::optional<Found>> found =
        cheapest_paths(objective.model(), first.shares_end ? *first.to : *first.from, ends,
                       max_cost, first.shares_end ? Direction::backward : Direction::forward);
    for (std::size_t end = 0; end < ends.size(); ++end) {
        if (!found[end]) {
            paths[end] = Path();
        } else if (!found[end]->has_ties && found[end]->path.size() > 1) {
            paths[end] = std::move(found[end]->path);
        }
    }
    return paths;
}

/// The routes of one pair, of which `known` may be the best. Throws NoRouteError.
std::vector<Route> routes_of_pair(Objective objective, Pair pair, std::optional<Path> known,
                                  const PairRequest& request, const Context& context) {
    if (pair.leave_itself_out) {
        pair.leave_itself_out(pair);
    }
    std::array stops{*pair.from, *pair.to};
    for (std::size_t end = 0; end < 2; ++end) {
        if (stops.at(end).empty()) {
            throw NoRouteError("no other feature has an open cell.");
        }
        if (pair.lines.at(end)) {
            objective = joining(objective, *pair.lines.at(end), stops.at(end));
        }
    }
    const auto for_ends = [&] {
        try {
            return anchored(objective, stops,
                            {exact_ends_of(objective, pair.points[0], pair.points[1])});
        } catch (const DataError& error) { // it stops no other pair
            throw NoRouteError(error.what());
        }
    };
    Objective own = for_ends();
    BestRoute best =
        known ? BestRoute{std::move(*known)} : best_route(own, stops, {request.max_cost}, context);
    if (best.path.empty() && pair.is_snapped && request.snap_again(pair)) {
        stops = {*pair.from, *pair.to};
        own = for_ends();
        best = best_route(own, stops, {request.max_cost}, context);
    }
    if (best.path.empty()) {
        throw NoRouteError(explain_no_route(own, stops, best, request.max_cost, context));
    }
    return request.finish(own, std::move(best), stops, pair);
}

} // namespace

std::vector<Pair> pairs_of_each(const Place& from, const Place& to, Each each, bool are_one_file) {
    struct Side {
        std::string id;
        Pair::Cells cells;
        Line points;
        std::shared_ptr<const std::vector<Line>> lines{};
    };
    const auto ends_of = [](const Place& place, bool is_split) {
        std::vector<Side> ends;
        for (const Place::Part& part : is_split ? place.parts : std::span<const Place::Part>()) {
            ends.push_back(
                {text_of(part.known_as()), std::make_shared<Region>(part.cells), part.points,
                 part.lines.empty() ? nullptr : std::make_shared<std::vector<Line>>(part.lines)});
        }
        if (!is_split) {
            ends.push_back({"", std::make_shared<Region>(place.cells), place.points()});
        }
        return ends;
    };
    const std::vector<Side> starts = ends_of(from, each != Each::to);
    const std::vector<Side> ends = ends_of(to, each != Each::from);
    if (starts.size() * ends.size() > most_pairs) {
        throw DataError(
            fmt::format("--each would make {} routes, and the limit is {}. Pick fewer features.",
                        starts.size() * ends.size(), most_pairs));
    }
    const bool shares_end = ends.size() < starts.size();
    const auto features = std::make_shared<std::vector<Side>>(!are_one_file ? std::vector<Side>()
                                                              : each == Each::from ? starts
                                                                                   : ends);
    std::vector<Pair> pairs;
    std::set<std::string> ids;
    for (std::size_t start = 0; start < starts.size(); ++start) {
        for (std::size_t end = 0; end < ends.size(); ++end) {
            if (are_one_file && each == Each::both && start == end) {
                continue;
            }
            Pair pair{pair_id_of(each, starts[start].id, ends[end].id), starts[start].cells,
                      ends[end].cells, shares_end ? end : start, shares_end};
            pair.points = {starts[start].points, ends[end].points};
            pair.lines = {starts[start].lines, ends[end].lines};
            if (are_one_file && each != Each::both) {
                pair.key = start + end;
                pair.leave_itself_out = [features, each](Pair& own) {
                    Region::Builder others;
                    for (const Side& feature : *features) {
                        if (feature.id != own.id) {
                            others.add(*feature.cells);
                        }
                    }
                    (each == Each::from ? own.to : own.from) =
                        std::make_shared<Region>(others.build());
                };
            }
            if (!ids.insert(pair.id).second) {
                throw DataError(fmt::format("two pairs would have the id '{}'. Give the features "
                                            "ids without the word 'to'.",
                                            pair.id));
            }
            if (pair.from->empty() || pair.to->empty()) {
                pair.problem = fmt::format("pair {}: its {} has no open cell.", pair.id,
                                           pair.from->empty() ? "start" : "end");
            }
            pairs.push_back(std::move(pair));
        }
    }
    return pairs;
}

std::string describe(const std::vector<Pair>& pairs) {
    std::string text;
    for (const Pair& pair : pairs) {
        const auto key = [](const Region& cells) {
            return cells.empty() ? 0 : key_of(cells.first());
        };
        text += fmt::format("{} {} {} {}\n", pair.id, key(*pair.from), key(*pair.to),
                            pair.problem.empty());
    }
    return text;
}

void mark_pair_ends(std::vector<Route>& routes, std::span<const Place> ends, Each each) {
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
        auto paths = search_together(objective, pairs, group, request.max_cost);
        const Context own = context.part(1);
        for (std::size_t member = 0; member < group.size(); ++member) {
            const std::size_t index = group[member];
            try {
                routes[index] =
                    routes_of_pair(objective, pairs[index], std::move(paths[member]), request, own);
            } catch (const NoRouteError& error) {
                failures[index] = "pair " + pairs[index].id + ": " + error.what();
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
