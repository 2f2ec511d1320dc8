#include "stats/study_tables.hpp"

#include <fmt/core.h>

#include <set>

namespace corridor {
namespace {

std::int64_t count_of(const Group& group, Node::Kind kind) {
    std::set<PlaceId> ids;
    for (const Node& node : group.nodes) {
        if (node.kind == kind) {
            ids.insert(node.id);
        }
    }
    return std::ssize(ids);
}

} // namespace

void add_nodes(const Study& study, Group& group, const RouteSet& set) {
    group.unjoined = set.unjoined;
    group.existing = set.existing;
    std::map<PlaceId, Node::Kind> kinds;
    for (const Node& node : set.nodes) {
        kinds[node.id] = node.kind;
    }
    std::map<std::pair<PlaceId, std::uint64_t>, std::pair<Point, int>> ends; // with how many links
    for (const std::size_t member : group.members) {
        const Route& route = study.routes[member].route;
        for (const auto& [id, place] :
             {std::pair{route.from_id, route.line.front()}, {route.to_id, route.line.back()}}) {
            if (id) {
                ++ends.try_emplace({*id, key_of(cell_at(place))}, place, 0).first->second.second;
            }
        }
    }
    for (const auto& [key, end] : ends) {
        const auto known = kinds.find(key.first);
        group.nodes.push_back({key.first,
                               known != kinds.end() ? known->second
                               : end.second > 2     ? Node::Kind::junction
                                                    : Node::Kind::place,
                               end.first});
    }
}

ResultTable networks_table(const Study& study) {
    const std::span<const Group> groups = study.networks();
    ResultTable results{"networks", "Networks"};
    const auto add_sum = [&](ResultColumn column, auto get) {
        results.add(std::move(column), groups, [&](const Group& group) {
            double sum = 0;
            for (const std::size_t member : group.members) {
                sum += std::optional<double>(std::invoke(get, study.routes[member].route))
                           .value_or(infinity);
            }
            return finite_or_null(sum);
        });
    };
    results.add({"file", "File", NumberFormat::text}, groups,
                [&](const Group& group) { return study.routes[group.members.front()].file; });
    results.add({"feasible", "Feasible", NumberFormat::flag}, groups, [&](const Group& group) {
        return verdict(study.feasible_in(group).size() == group.members.size(), study.inputs);
    });
    results.add({"links", "Links", NumberFormat::count}, groups,
                [](const Group& group) { return std::int64_t{std::ssize(group.members)}; });
    results.add({"junctions", "Junctions", NumberFormat::count}, groups, [](const Group& group) {
        return group.nodes.empty() ? Value() : count_of(group, Node::Kind::junction);
    });
    add_sum({"cost", study.labels.with_unit("Cost")},
            [](const Route& link) { return link.price.cost; });
    add_sum({"objective", study.labels.with_unit("Objective")}, &Route::objective);
    add_sum({"other_cost", study.labels.other_cost}, &Route::other_cost);
    add_sum({"length_m", "Length km", NumberFormat::kilometres},
            [](const Route& link) { return link.price.length; });
    add_sum({"crossings", "Crossings", NumberFormat::whole}, &Route::crossings);
    results.add_if_any({"unjoined", "", NumberFormat::text}, groups, [](const Group& group) {
        return group.unjoined.empty() ? Value() : group.unjoined;
    });
    for (const Group& group : groups) {
        if (!group.unjoined.empty()) {
            results.notes.push_back(fmt::format("{} does not join these places: {}.",
                                                study.routes[group.members.front()].file,
                                                group.unjoined));
        }
    }
    return results;
}

ResultTable network_rules_table(const Study& study) {
    ResultTable results{"network_rules",
                        "Totals by rule",
                        {{"file", study.groups.size() > 1 ? "File" : "", NumberFormat::text},
                         {"rule", "Rule", NumberFormat::text},
                         {"length_m", "Inside km", NumberFormat::kilometres},
                         {"crossings", "Crossings", NumberFormat::count},
                         {"cost", study.labels.with_unit("Cost")},
                         {"crossings_cost", "For crossings"}}};
    for (const Group& group : study.networks()) {
        for (const Term& term : study.terms) {
            TermTotals sum{.cost = 0};
            for (const std::size_t member : group.members) {
                const TermTotals& own = term.totals[member];
                sum = {sum.length + own.length, sum.crossings + own.crossings,
                       *sum.cost + own.cost.value_or(infinity),
                       sum.crossing_cost + own.crossing_cost};
            }
            results.rows.push_back(
                {study.routes[group.members.front()].file, term.name,
                 term.is_rule ? sum.length : Value(), term.is_rule ? sum.crossings : Value(),
                 finite_or_null(*sum.cost),
                 study.inputs.crossings && term.is_rule ? sum.crossing_cost : Value()});
        }
    }
    return results;
}

} // namespace corridor
