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
struct Site {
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

std::vector<Site> sites_of(const Place& places, const Region& existing) {
    std::vector<Site> apart{{existing, {}, true}};
    for (const Place::Part& part : places.parts) {
        apart.push_back({part.cells, {&part}});
    }
    std::erase_if(apart, [](const Site& site) { return site.cells.empty(); });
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
        if (Site& first = apart[partition.find(index)]; &first != &apart[index]) {
            Region::Builder cells;
            cells.add(first.cells);
            cells.add(std::exchange(apart[index].cells, {}));
            first.cells = cells.build();
            first.parts.push_back(apart[index].parts.front());
        }
    }
    std::erase_if(apart, [](const Site& site) { return site.cells.empty(); });
    return apart;
}

Terminals terminals_of(const std::vector<Site>& sites) {
    std::vector<Region> regions(sites.size());
    std::transform(sites.begin(), sites.end(), regions.begin(),
                   [](const Site& site) { return site.cells; });
    return Terminals(std::move(regions));
}

/// Keeps the sites of the part that has the existing network, or else most places.
void drop_unreachable(std::vector<Site>& sites, const std::vector<std::size_t>& parts,
                      const Objective& objective, Network& network) {
    std::vector<std::size_t> places(sites.size());
    for (std::size_t site = 0; site < sites.size(); ++site) {
        places[parts[site]] += sites[site].parts.size();
    }
    const auto chief = sites.front().has_existing
                           ? 0
                           : static_cast<std::size_t>(
                                 std::max_element(places.begin(), places.end()) - places.begin());
    const std::string within =
        fmt::format("{}{}", objective.surface().corridor() ? " inside the corridor" : "",
                    objective.model().terms.empty() ? "" : " within the limits");
    std::vector<Site> kept;
    for (std::size_t site = 0; site < sites.size(); ++site) {
        if (parts[site] == chief) {
            kept.push_back(sites[site]);
            continue;
        }
        for (const Place::Part* part : sites[site].parts) {
            const std::string id = text_of(part->known_as());
            network.unjoined.push_back(
                {id, fmt::format(
                         "place {} at {} cannot be reached from {} by steps in {} directions{}.",
                         id, objective.grid().describe(part->cells.first()),
                         sites.front().has_existing ? "--existing" : "the others",
                         objective.model().neighbours, within)});
        }
    }
    sites = std::move(kept);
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
            m_network.nodes.push_back({part.known_as(), Node::Kind::place, centre_of(cell)});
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
            m_network.nodes.push_back(
                {entry->second,
                 m_existing.contains(cell) ? Node::Kind::existing : Node::Kind::junction,
                 centre_of(cell)});
        }
        return entry->second;
    }

    /// `site` is null for a junction.
    PlaceId end(const Site* site, Cell cell) {
        for (const Place::Part* part :
             site != nullptr ? site->parts : std::span<const Place::Part* const>()) {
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
void add_touching(const Site& site, const Region& existing, const Objective& objective,
                  NodeNames& names, Network& network) {
    Partition joined(site.parts.size() + 1); // and the existing network
    for (std::size_t b = 0; b < site.parts.size(); ++b) {
        for (std::size_t a = 0; a <= b; ++a) {
            const auto cell =
                common_cell(site.parts[b]->cells, a == 0 ? existing : site.parts[a - 1]->cells);
            if (cell && joined.join(a, b + 1)) {
                Route& link =
                    network.links.emplace_back(priced_route(objective, {*cell}, 0, network_method));
                link.objective = link.objective ? std::optional(0.0) : std::nullopt;
                link.from_id = a == 0 ? names.other(*cell) : names.place(*site.parts[a - 1], *cell);
                link.to_id = names.place(*site.parts[b], *cell);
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
    const Context own(1, {.warn = [&](const std::string& message) { context.warn(message); }});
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

/// Legs run at any angle, so their junctions are placed with steps of many directions.
Objective for_tree(const Objective& objective) {
    const RouteSettings& settings = objective.settings();
    const int least = settings.minds_grade() || settings.crossings.min_angle > 0 ? 32 : 16;
    return settings.straighten
               ? objective.with_free_bends().on_grid(std::max(settings.neighbours, least))
               : objective;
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

const char* name_of(Node::Kind kind) {
    constexpr std::array names{"place", "junction", "existing"};
    return names.at(static_cast<std::size_t>(kind));
}

Network plan_network(const Objective& objective, const Place& places, const Region& existing,
                     std::uint64_t seed, const Context& context) {
    Network network;
    for (const Place::Part& part : places.parts) {
        if (part.cells.empty()) {
            const std::string id = text_of(part.known_as());
            network.unjoined.push_back({id, fmt::format("place {} has no open cell.", id)});
        }
    }
    const Objective on_grid = for_tree(objective);
    std::vector<Site> sites = sites_of(places, existing);
    const Forest forest = greedy_forest(on_grid, terminals_of(sites), context);
    drop_unreachable(sites, forest.parts, on_grid, network);
    const Terminals terminals = terminals_of(sites);
    const Tree tree =
        cheapest_tree(on_grid, terminals, tree_within(forest.paths, terminals, on_grid).value(),
                      seed, context, network.is_exact);
    network.is_exact = network.is_exact && !objective.settings().straighten;

    RouteSettings settings = objective.settings();
    settings.effort /= std::clamp(static_cast<double>(tree.links.size()) / 4, 1.0, 20.0);
    const Objective for_links(objective.shared_surface(), settings, objective.model().terms);
    network.links.resize(tree.links.size());
    parallel_for(tree.links.size(), context, "building the links", [&](std::size_t index) {
        network.links[index] = built_link(for_links, tree.links[index], context);
    });

    NodeNames names(places, existing, network);
    const auto site_of = [&](std::size_t node) {
        return node < sites.size() ? &sites[node] : nullptr;
    };
    for (std::size_t index = 0; index < tree.links.size(); ++index) {
        const Link& link = tree.links[index];
        network.links[index].from_id = names.end(site_of(link.from), link.path.front());
        network.links[index].to_id = names.end(site_of(link.to), link.path.back());
    }
    for (const Site& site : sites) {
        add_touching(site, existing, objective, names, network);
    }
    if (network.links.empty() && !sites.front().parts.empty()) {
        names.place(*sites.front().parts.front(), sites.front().cells.first());
    }
    return network;
}

} // namespace corridor
