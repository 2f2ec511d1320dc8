#include "network/network.hpp"

#include "network/bridges.hpp"
#include "network/exact_tree.hpp"
#include "network/greedy_tree.hpp"
#include "network/junctions.hpp"
#include "network/tree_annealing.hpp"
#include "route/path.hpp"
#include "routing/router.hpp"
#include "search/model/terms.hpp"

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

/// Joins those that share a cell, by a sweep along each row.
Partition sharing_cells(const std::vector<Terminus>& termini) {
    std::vector<std::tuple<int, int, int, std::size_t>> runs; // row, left, right and terminus
    for (std::size_t index = 0; index < termini.size(); ++index) {
        const Region& cells = termini[index].cells;
        cells.for_each_span(cells.bounds(), [&](int y, Span span) {
            runs.emplace_back(y, span.left, span.right, index);
        });
    }
    std::ranges::sort(runs);
    Partition partition(termini.size());
    for (auto run = runs.begin(); run != runs.end();) {
        auto [y, left, right, index] = *run;
        for (++run; run != runs.end() && std::get<0>(*run) == y && std::get<1>(*run) < right;
             ++run) {
            partition.join(index, std::get<3>(*run));
            right = std::max(right, std::get<2>(*run));
        }
    }
    return partition;
}

std::vector<Terminus> termini_of(const Place& places, const Region& existing) {
    std::vector<Terminus> apart{{existing, {}, true}};
    for (const Place::Part& part : places.parts) {
        apart.push_back({part.cells, {&part}});
    }
    std::erase_if(apart, [](const Terminus& terminus) { return terminus.cells.empty(); });
    Partition partition = sharing_cells(apart);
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
    network.failures.push_back(
        fmt::format("place {} {}{}", id, why, why.ends_with('.') ? "" : "."));
}

/// The first terminus of the part that has the existing network, or else most places.
std::size_t chief_of(const std::vector<Terminus>& termini, const std::vector<std::size_t>& parts) {
    std::vector<std::size_t> places(termini.size());
    for (std::size_t terminus = 0; terminus < termini.size(); ++terminus) {
        places[parts[terminus]] += termini[terminus].parts.size();
    }
    return termini.front().has_existing
               ? 0
               : static_cast<std::size_t>(std::ranges::max_element(places) - places.begin());
}

/// Which limits keep a place from some cells, as a route between them is told; empty if the ground
/// alone does.
std::string limits_between(const Region& joined, const Region& place, const Objective& objective,
                           const Context& context) {
    const std::array stops{joined, place};
    const Context quiet(context.threads());
    const Objective plain(objective.shared_surface(), objective.settings().without_design());
    const Path unlimited = best_route(plain, stops, {.threads = context.threads()}, quiet).path;
    return unlimited.empty() ? ""
                             : ": " + blame_limits(objective, stops,
                                                   {.is_proved = !objective.settings().straighten},
                                                   unlimited, quiet);
}

/// Keeps the termini of the chief's part.
void drop_unreachable(std::vector<Terminus>& termini, const std::vector<std::size_t>& parts,
                      std::size_t chief, const Objective& objective, const Context& context,
                      Network& network) {
    const std::string how =
        fmt::format("{}{}{}",
                    objective.settings().straighten
                        ? ""
                        : fmt::format(" by steps in {} directions", objective.model().neighbours),
                    objective.surface().corridor() ? " inside the corridor" : "",
                    objective.model().terms.empty() ? "" : " within the limits");
    std::vector<Terminus> kept;
    for (std::size_t terminus = 0; terminus < termini.size(); ++terminus) {
        if (parts[terminus] == parts[chief]) {
            kept.push_back(termini[terminus]);
        }
    }
    // To find the cause takes many searches, so it is done for one place.
    bool seeks_cause = has_limits(objective.design());
    for (std::size_t terminus = 0; terminus < termini.size(); ++terminus) {
        if (parts[terminus] == parts[chief]) {
            continue;
        }
        std::string cause;
        if (seeks_cause) {
            Region::Builder joined;
            for (const Terminus& one : kept) {
                joined.add(one.cells);
            }
            cause = limits_between(joined.build(), termini[terminus].cells, objective, context);
            seeks_cause = cause.empty();
        }
        for (const Place::Part* part : termini[terminus].parts) {
            leave_unjoined(network, *part,
                           fmt::format("at {} cannot be reached from {}{}{}",
                                       objective.grid().describe(part->cells.first()),
                                       termini.front().has_existing ? "--existing" : "the others",
                                       how, std::exchange(cause, "")));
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

Path straightened_link(const Objective& objective, const Path& steps, const Context& context) {
    const std::array ends{Region(steps.front()), Region(steps.back())};
    const std::array known{steps};
    try {
        return required_route(objective, ends, infinity, context.part(1), known).path;
    } catch (const NoRouteError& error) {
        throw NoRouteError(fmt::format("the link from {} to {} cannot be straightened: {}",
                                       objective.grid().describe(steps.front()),
                                       objective.grid().describe(steps.back()), error.what()));
    }
}

/// `objective`, with a charge for length that comes to `share` of what a tree costs.
Objective with_ties_to_the_shorter(const Objective& objective, const Tree& tree, double share) {
    Path all;
    for (const Link& link : tree.links) {
        all.insert(all.end(), link.path.begin(), link.path.end());
    }
    return objective.with_term(tie_breaking_term(objective.grid(), all, tree.cost, share));
}

/// Shares of a tree's cost that break ties. The second serves if the first outweighs a real saving.
constexpr std::array tie_shares{1e-9, 1e-12};

Tree straightened_tree(Tree tree, const Terminals& terminals, const Objective& objective,
                       const Context& context) {
    // The links share the effort of a few routes.
    const Objective for_links =
        objective.with_effort(objective.settings().effort /
                              std::clamp(static_cast<double>(tree.links.size()) / 4, 1.0, 20.0));
    parallel_for(tree.links.size(), context, "building the links", [&](std::size_t index) {
        tree.links[index].path = straightened_link(for_links, tree.links[index].path, context);
    });
    const Objective sharper = with_ties_to_the_shorter(objective, tree, tie_shares[0]);
    tree = with_junctions_moved(std::move(tree), terminals, sharper);
    for (const Cell cell : junctions_in_approaches(tree, terminals, objective)) {
        context.warn(fmt::format(
            "the junction at {} is within the approach of a crossing, and no "
            "place for it was found outside. Move it by hand, or shorten that approach.",
            objective.grid().describe(cell)));
    }
    return tree;
}

bool has_exact_tree(std::size_t places, std::size_t cells) {
    return places <= 3 || (places <= 10 && cells <= std::size_t{1} << (27 - places));
}

bool has_free_steps(const Tree& tree, const Objective& objective) {
    return std::ranges::any_of(tree.links, [&](const Link& link) {
        return std::ranges::adjacent_find(link.path, [&](Cell from, Cell to) {
                   return objective.surface().at(to) == 0 && objective.leg(from, to) == 0;
               }) != link.path.end();
    });
}

/// The search for the best tree of steps between terminals that can all be joined.
class TreeSearch {
  public:
    /// A start that `is_bridged` has legs that no steps can replace.
    TreeSearch(const Objective& objective, const Terminals& terminals, bool is_bridged,
               std::uint64_t seed, const Context& context)
        : m_objective(objective), m_terminals(terminals), m_seed(seed), m_context(context),
          m_window(objective.surface().corridor() ? objective.surface().corridor()->bounds()
                                                  : objective.grid().window()),
          m_is_exact(!is_bridged && has_exact_tree(terminals.size(), m_window.size())) {}

    bool is_exact() const { return m_is_exact; }

    /// Costs cannot tell trees apart on free ground. So the search is run again with a charge for
    /// length, and its tree is taken if it truly costs no more.
    Tree best_from(const std::vector<Path>& start) const {
        Tree tree =
            improved_under(m_objective, tree_within(start, m_terminals, m_objective).value());
        if (!has_free_steps(tree, m_objective)) {
            return tree;
        }
        for (const double share : tie_shares) {
            const Objective sharper = with_ties_to_the_shorter(m_objective, tree, share);
            Tree again = repriced(tree, sharper);
            const auto greedy = tree_within(greedy_forest(sharper, m_terminals, m_context).paths,
                                            m_terminals, sharper);
            again = repriced(
                improved_under(sharper, greedy && greedy->cost < again.cost ? *greedy : again),
                m_objective);
            if (again.cost <= tree.cost * (1 + tie_shares.back())) {
                return again;
            }
        }
        return tree;
    }

  private:
    static Tree repriced(Tree tree, const Objective& objective) {
        tree.cost = 0;
        for (Link& link : tree.links) {
            tree.cost += link.cost = objective.legs(link.path);
        }
        return tree;
    }

    Tree improved_under(const Objective& objective, Tree greedy) const {
        if (m_terminals.size() == 1 ||
            (m_terminals.size() == 2 && !objective.model().is_directed())) {
            return greedy;
        }
        if (!m_is_exact) {
            return annealed_tree(objective, m_terminals, std::move(greedy), m_seed, m_context);
        }
        return tree_within(exact_tree(objective, m_terminals.all(), m_window,
                                      greedy.cost * (1 + 1e-9), m_context)
                               .paths,
                           m_terminals, objective)
            .value();
    }

    const Objective& m_objective;
    const Terminals& m_terminals;
    std::uint64_t m_seed;
    const Context& m_context;
    Window m_window;
    bool m_is_exact;
};

/// Adds the links and the nodes to a network. `on_grid` is for the steps that the tree is found in.
Network with_links(Network network, const Objective& objective, const Objective& on_grid,
                   const Place& places, const Region& existing, std::uint64_t seed,
                   const Context& context) {
    const bool is_in_legs = objective.settings().straighten;
    std::vector<Terminus> termini = termini_of(places, existing);
    Terminals terminals = terminals_of(termini);
    Forest forest = greedy_forest(on_grid, terminals, context);
    const std::size_t chief = chief_of(termini, forest.parts);
    const bool is_bridged = is_in_legs && has_limits(objective.design()) &&
                            add_bridges(forest, chief, terminals, objective, context);
    drop_unreachable(termini, forest.parts, chief, objective, context, network);
    if (termini.size() < terminals.size()) {
        terminals = terminals_of(termini);
    }

    const TreeSearch search(on_grid, terminals, is_bridged, seed, context);
    Tree tree = search.best_from(forest.paths);
    network.is_exact = search.is_exact() && !is_in_legs;
    if (is_in_legs && !tree.links.empty()) {
        tree = straightened_tree(std::move(tree), terminals, objective, context);
    }

    // Each link's search prices bends in its own way, and that is no part of the network's cost.
    network.links.routes.resize(tree.links.size());
    parallel_for(tree.links.size(), context.threads(), [&](std::size_t index) {
        network.links.routes[index] =
            priced_route(objective, tree.links[index].path, 0, network_method);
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

} // namespace

Network cheapest_network(const Objective& objective, const Place& places, const Region& existing,
                         std::uint64_t seed, const Context& context) {

    if (const std::size_t count = places.parts.size();
        count > most_network_places || count < (existing.empty() ? 2 : 1)) {
        throw DataError(fmt::format("{} has {} place{}, and a network takes from 2 to {}, or one "
                                    "with --existing. Each feature is one place.",
                                    places.name, count, count == 1 ? "" : "s",
                                    most_network_places));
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
    const Objective laxer =
        objective.settings().straighten ? with_angles_for_steps(on_grid) : on_grid;
    if (laxer.design() != on_grid.design()) {
        try {
            return with_links(network, objective, laxer, places, existing, seed, context);
        } catch (const NoRouteError&) {
            // Steps crossed a line where legs have no room to cross it squarely.
        }
    }
    return with_links(std::move(network), objective, on_grid, places, existing, seed, context);
}

} // namespace corridor
