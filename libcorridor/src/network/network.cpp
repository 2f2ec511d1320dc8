#include "network/network.hpp"

#include "network/exact_tree.hpp"
#include "network/greedy_tree.hpp"
#include "network/tree_annealing.hpp"
#include "route/path.hpp"
#include "routing/router.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>
#include <utility>

namespace corridor {
namespace {

/// Places that share a cell are one terminal. `existing` comes first.
struct Terminus {
    Region cells;
    std::vector<const Place::Part*> parts{};
    bool has_existing = false;
};

std::optional<Cell> common_cell(const Region& a, const Region& b) {
    std::optional<Cell> found;
    a.for_each_span(b.bounds(), [&](int y, Span span) {
        b.for_each_span({span.left, y, span.right, y + 1}, [&](int, Span both) {
            found = found.value_or(Cell{both.left, y});
        });
    });
    return found;
}

std::vector<Terminus> termini_of(const Place& places, const Region& existing) {
    std::vector<Terminus> apart{{existing, {}, true}};
    for (const Place::Part& part : places.parts) {
        apart.push_back({part.cells, {&part}});
    }
    std::erase_if(apart, [](const Terminus& terminus) { return terminus.cells.empty(); });
    Partition partition(apart.size());
    for (std::size_t b = 0; b < apart.size(); ++b) {
        for (std::size_t a = 0; a < b; ++a) {
            if (!apart[a].cells.bounds().clipped(apart[b].cells.bounds()).empty() &&
                common_cell(apart[b].cells, apart[a].cells)) {
                partition.join(a, b);
            }
        }
    }
    for (std::size_t index = 0; index < apart.size(); ++index) {
        if (Terminus& first = apart[partition.find(index)]; &first != &apart[index]) {
            Region::Builder cells;
            cells.add(first.cells);
            cells.add(std::exchange(apart[index].cells, {}));
            first.cells = cells.build();
            first.parts.push_back(apart[index].parts.front());
        }
    }
    std::erase_if(apart, [](const Terminus& terminus) { return terminus.cells.empty(); });
    return apart;
}

Terminals terminals_of(const std::vector<Terminus>& termini) {
    std::vector<Region> regions(termini.size());
    std::ranges::transform(termini, regions.begin(), &Terminus::cells);
    return Terminals(std::move(regions));
}

void leave_unjoined(Network& network, const Place::Part& place, const std::string& why) {
    const std::string id = text_of(place.known_as());
    network.links.unjoined += (network.failures.empty() ? "" : ", ") + id;
    network.failures.push_back(fmt::format("place {} {}.", id, why));
}

/// Keeps the termini of the part that has the existing network, or else most places.
void drop_unreachable(std::vector<Terminus>& termini, const std::vector<std::size_t>& parts,
                      const Objective& objective, Network& network) {
    std::vector<std::size_t> places(termini.size());
    for (std::size_t terminus = 0; terminus < termini.size(); ++terminus) {
        places[parts[terminus]] += termini[terminus].parts.size();
    }
    const auto chief = termini.front().has_existing
                           ? 0
                           : static_cast<std::size_t>(
                                 std::max_element(places.begin(), places.end()) - places.begin());
    const std::string within =
        fmt::format("{}{}", objective.surface().corridor() ? " inside the corridor" : "",
                    objective.model().terms.empty() ? "" : " within the limits");
    std::vector<Terminus> kept;
    for (std::size_t terminus = 0; terminus < termini.size(); ++terminus) {
        if (parts[terminus] == chief) {
            kept.push_back(termini[terminus]);
            continue;
        }
        for (const Place::Part* part : termini[terminus].parts) {
            leave_unjoined(
                network, *part,
                fmt::format("at {} cannot be reached from {} by steps in {} directions{}",
                            objective.grid().describe(part->cells.first()),
                            termini.front().has_existing ? "--existing" : "the others",
                            objective.model().neighbours, within));
        }
    }
    termini = std::move(kept);
}

/// Gives the ends of links their ids, and lists them as nodes.
class NodeNames {
  public:
    NodeNames(const Place& places, const Region& existing, Network& network)
        : m_existing(existing), m_network(network) {
        for (const Place::Part& part : places.parts) {
            const PlaceId id = part.known_as();
            const auto* number = std::get_if<std::int64_t>(&id);
            m_has_words = m_has_words || number == nullptr ||
                          *number > std::numeric_limits<std::int64_t>::max() / 2;
            m_last = std::max(m_last, number != nullptr ? *number : 0);
            m_taken.insert(id);
        }
        m_last = m_has_words ? 0 : m_last;
    }

    PlaceId place(const Place::Part& part, Cell cell) {
        if (m_listed.emplace(&part, key_of(cell)).second) {
            m_network.links.nodes.push_back({part.known_as(), Node::Kind::place, centre_of(cell)});
        }
        return part.known_as();
    }

    /// A junction, or where the existing network is joined.
    PlaceId other(Cell cell) {
        const auto [entry, is_new] = m_others.try_emplace(key_of(cell));
        if (is_new) {
            do {
                entry->second = m_has_words ? PlaceId(fmt::format("J{}", ++m_last)) : ++m_last;
            } while (m_taken.contains(entry->second));
            m_network.links.nodes.push_back(
                {entry->second,
                 m_existing.contains(cell) ? Node::Kind::existing : Node::Kind::junction,
                 centre_of(cell)});
        }
        return entry->second;
    }

    /// `terminus` is null for a junction.
    PlaceId end(const Terminus* terminus, Cell cell) {
        for (const Place::Part* part :
             terminus != nullptr ? terminus->parts : std::span<const Place::Part* const>()) {
            if (part->cells.contains(cell)) {
                return place(*part, cell);
            }
        }
        return other(cell);
    }

  private:
    const Region& m_existing;
    Network& m_network;
    bool m_has_words = false;
    std::int64_t m_last = 0;
    std::set<PlaceId> m_taken;
    std::set<std::pair<const Place::Part*, std::uint64_t>> m_listed;
    std::map<std::uint64_t, PlaceId> m_others;
};

/// Places that touch are joined by links of no length, so that the ids show them joined.
void add_touching(const Terminus& terminus, const Region& existing, const Objective& objective,
                  NodeNames& names, Network& network) {
    Partition joined(terminus.parts.size() + 1); // and the existing network
    for (std::size_t b = 0; b < terminus.parts.size(); ++b) {
        for (std::size_t a = 0; a <= b; ++a) {
            const auto cell = common_cell(terminus.parts[b]->cells,
                                          a == 0 ? existing : terminus.parts[a - 1]->cells);
            if (cell && joined.join(a, b + 1)) {
                Route& link = network.links.routes.emplace_back(
                    priced_route(objective, {*cell}, 0, network_method));
                link.objective = link.objective ? std::optional(0.0) : std::nullopt;
                link.from_id =
                    a == 0 ? names.other(*cell) : names.place(*terminus.parts[a - 1], *cell);
                link.to_id = names.place(*terminus.parts[b], *cell);
            }
        }
    }
}

Route built_link(const Objective& objective, const Link& link, const Context& context) {
    if (!objective.settings().straighten) {
        return priced_route(objective, link.path, 0, network_method);
    }
    const std::array ends{Region(link.path.front()), Region(link.path.back())};
    const std::array known{link.path};
    const Context own = context.part(1);
    try {
        // Each link's search prices bends in its own way, and that is no part of the network's
        // cost.
        return priced_route(objective, required_route(objective, ends, infinity, own, known).path,
                            0, network_method);
    } catch (const NoRouteError& error) {
        throw NoRouteError(fmt::format("the link from {} to {} cannot be straightened: {}",
                                       objective.grid().describe(link.path.front()),
                                       objective.grid().describe(link.path.back()), error.what()));
    }
}

bool has_exact_tree(std::size_t places, std::size_t cells) {
    return places <= 3 || (places <= 10 && cells <= std::size_t{1} << (27 - places));
}

Tree cheapest_tree(const Objective& objective, const Terminals& terminals, Tree greedy,
                   std::uint64_t seed, const Context& context, bool& is_exact) {
    const auto& corridor = objective.surface().corridor();
    const Window window = corridor ? corridor->bounds() : objective.grid().window();
    is_exact = has_exact_tree(terminals.size(), window.size());
    if (terminals.size() == 1 || (terminals.size() == 2 && !objective.model().is_directed())) {
        return greedy;
    }
    if (!is_exact) {
        return annealed_tree(objective, terminals, std::move(greedy), seed, context);
    }
    return tree_within(
               exact_tree(objective, terminals.all(), window, greedy.cost * (1 + 1e-9), context)
                   .paths,
               terminals, objective)
        .value();
}

} // namespace

Network cheapest_network(const Objective& objective, const Place& places, const Region& existing,
                         std::uint64_t seed, const Context& context) {
    constexpr std::size_t most_places = 10'000;
    if (const std::size_t count = places.parts.size();
        count > most_places || count < (existing.empty() ? 2 : 1)) {
        throw DataError(fmt::format("{} has {} place{}, and a network takes from 2 to {}, or one "
                                    "with --existing. Each feature is one place.",
                                    places.name, count, count == 1 ? "" : "s", most_places));
    }
    Network network{route_set_of(objective, {})};
    network.links.kind = RouteSet::Kind::network;
    for (const Place::Part& part : places.parts) {
        if (part.cells.empty()) {
            leave_unjoined(network, part, "has no open cell");
        }
    }
    const Objective on_grid = objective.in_steps(objective.design().crossings.min_angle > 0 ||
                                                 objective.settings().neighbours == 32);
    std::vector<Terminus> termini = termini_of(places, existing);
    const Forest forest = greedy_forest(on_grid, terminals_of(termini), context);
    drop_unreachable(termini, forest.parts, on_grid, network);
    const Terminals terminals = terminals_of(termini);
    const Tree tree =
        cheapest_tree(on_grid, terminals, tree_within(forest.paths, terminals, on_grid).value(),
                      seed, context, network.is_exact);
    network.is_exact = network.is_exact && !objective.settings().straighten;

    // The links share the effort of a few routes.
    const Objective for_links =
        objective.with_effort(objective.settings().effort /
                              std::clamp(static_cast<double>(tree.links.size()) / 4, 1.0, 20.0));
    network.links.routes.resize(tree.links.size());
    parallel_for(tree.links.size(), context, "building the links", [&](std::size_t index) {
        network.links.routes[index] = built_link(for_links, tree.links[index], context);
    });

    NodeNames names(places, existing, network);
    const auto terminus_of = [&](std::size_t node) {
        return node < termini.size() ? &termini[node] : nullptr;
    };
    for (std::size_t index = 0; index < tree.links.size(); ++index) {
        const Link& link = tree.links[index];
        network.links.routes[index].from_id = names.end(terminus_of(link.from), link.path.front());
        network.links.routes[index].to_id = names.end(terminus_of(link.to), link.path.back());
    }
    for (const Terminus& terminus : termini) {
        add_touching(terminus, existing, objective, names, network);
    }
    if (network.links.routes.empty() && !termini.front().parts.empty()) {
        names.place(*termini.front().parts.front(), termini.front().cells.first());
    }
    return network;
}

} // namespace corridor
