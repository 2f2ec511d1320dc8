#include "network/tree.hpp"

#include <algorithm>
#include <numeric>

namespace corridor {
namespace {

/// The paths, cut wherever one meets a terminal or another.
Tree pieces_of(const std::vector<const Path*>& paths, const Terminals& terminals,
               const Objective& objective) {
    std::vector<std::uint64_t> keys;
    for (const Path* path : paths) {
        std::transform(path->begin(), path->end(), std::back_inserter(keys), key_of);
        keys.insert(keys.end(), {key_of(path->front()), key_of(path->back())});
    }
    std::sort(keys.begin(), keys.end());
    std::vector<std::uint64_t> shared;
    for (std::size_t at = 1; at < keys.size(); ++at) {
        if (keys[at] == keys[at - 1] && (shared.empty() || shared.back() != keys[at])) {
            shared.push_back(keys[at]);
        }
    }
    const auto node_at = [&](Cell cell) {
        const auto found = std::lower_bound(shared.begin(), shared.end(), key_of(cell));
        const auto terminal = terminals.at(cell);
        return terminal || found == shared.end() || *found != key_of(cell)
                   ? terminal
                   : terminals.size() + static_cast<std::size_t>(found - shared.begin());
    };
    Tree pieces{{}, terminals.size() + shared.size()};
    for (const Path* path : paths) {
        auto first = path->begin();
        std::size_t from = node_at(*first).value();
        for (auto cell = first + 1; cell != path->end(); ++cell) {
            if (const auto node = node_at(*cell)) {
                if (*node != from) {
                    Link& link = pieces.links.emplace_back(Link{from, *node, {first, cell + 1}});
                    link.cost = objective.legs(link.path);
                }
                first = cell;
                from = *node;
            }
        }
    }
    return pieces;
}

/// The links at each node, of a cheapest spanning forest without its dead ends.
std::vector<std::vector<std::size_t>> needed_links(const Tree& pieces, std::size_t terminals) {
    std::vector<std::size_t> order(pieces.links.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {},
                             [&](std::size_t index) { return pieces.links[index].cost; });
    Partition parts(pieces.nodes);
    std::vector<std::vector<std::size_t>> at_node(pieces.nodes);
    for (const std::size_t index : order) {
        if (const Link& link = pieces.links[index]; parts.join(link.from, link.to)) {
            at_node[link.from].push_back(index);
            at_node[link.to].push_back(index);
        }
    }
    for (std::size_t start = terminals; start < pieces.nodes; ++start) {
        for (std::size_t node = start; node >= terminals && at_node[node].size() == 1;) {
            const std::size_t index = at_node[node].front();
            at_node[node].clear();
            node = pieces.links[index].from + pieces.links[index].to - node;
            std::erase(at_node[node], index);
        }
    }
    return at_node;
}

} // namespace

Terminals::Terminals(std::vector<Region> regions) : m_regions(std::move(regions)) {
    Region::Builder cells;
    for (std::size_t terminal = 0; terminal < size(); ++terminal) {
        const Region& region = m_regions[terminal];
        cells.add(region);
        if (region.size() > 256) {
            m_large.push_back(terminal);
        } else {
            region.for_each_cell(region.bounds(),
                                 [&](Cell cell) { m_of_cell[key_of(cell)] = terminal; });
        }
    }
    m_cells = cells.build();
}

std::optional<std::size_t> Terminals::at(Cell cell) const {
    if (!m_cells.contains(cell)) {
        return std::nullopt;
    }
    const auto found = m_of_cell.find(key_of(cell));
    return found != m_of_cell.end() ? found->second
                                    : *std::ranges::find_if(m_large, [&](std::size_t terminal) {
                                          return m_regions[terminal].contains(cell);
                                      });
}

Partition::Partition(std::size_t count) : m_parents(count) {
    std::iota(m_parents.begin(), m_parents.end(), 0);
}

std::size_t Partition::find(std::size_t number) {
    while (m_parents[number] != number) {
        number = m_parents[number] = m_parents[m_parents[number]];
    }
    return number;
}

bool Partition::join(std::size_t a, std::size_t b) {
    const auto [low, high] = std::minmax({find(a), find(b)});
    m_parents[high] = low;
    return low != high;
}

std::optional<Tree> tree_within(const std::vector<const Path*>& paths, const Terminals& terminals,
                                const Objective& objective) {
    const Tree pieces = pieces_of(paths, terminals, objective);
    const std::vector<std::vector<std::size_t>> at_node = needed_links(pieces, terminals.size());
    struct Start {
        std::size_t node = 0;
        std::size_t number = 0; ///< in the tree
        std::size_t came_by = 0;
    };
    Tree tree{{}, terminals.size()};
    std::size_t reached = 1;
    for (std::vector<Start> open{{0, 0, pieces.links.size()}}; !open.empty();) {
        const Start start = open.back();
        open.pop_back();
        for (std::size_t index : at_node[start.node]) {
            if (index == start.came_by) {
                continue;
            }
            Link& link = tree.links.emplace_back(Link{start.number});
            std::size_t node = start.node;
            while (true) {
                const Link& piece = pieces.links[index];
                const std::ptrdiff_t skipped = link.path.empty() ? 0 : 1;
                if (piece.from == node) {
                    link.path.insert(link.path.end(), piece.path.begin() + skipped,
                                     piece.path.end());
                } else {
                    link.path.insert(link.path.end(), piece.path.rbegin() + skipped,
                                     piece.path.rend());
                }
                link.cost += piece.cost;
                node = piece.from + piece.to - node;
                if (node < terminals.size() || at_node[node].size() > 2) {
                    break;
                }
                index = at_node[node][0] + at_node[node][1] - index;
            }
            reached += node < terminals.size() ? 1 : 0;
            link.to = node < terminals.size() ? node : tree.nodes++;
            link.cost = objective.model().is_directed() ? objective.legs(link.path) : link.cost;
            tree.cost += link.cost;
            open.push_back({node, link.to, index});
        }
    }
    return reached == terminals.size() ? std::optional(std::move(tree)) : std::nullopt;
}

std::optional<Tree> tree_within(const std::vector<Path>& paths, const Terminals& terminals,
                                const Objective& objective) {
    std::vector<const Path*> all(paths.size());
    std::transform(paths.begin(), paths.end(), all.begin(), [](const Path& path) { return &path; });
    return tree_within(all, terminals, objective);
}

} // namespace corridor
