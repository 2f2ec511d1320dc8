#include "network/tree_annealing.hpp"

#include "base/random.hpp"
#include "grid/burn.hpp"
#include "network/exact_tree.hpp"
#include "route/overlap.hpp"
#include "route/path.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

namespace corridor {
namespace {

// Work is counted as `Joining` counts it.
constexpr double moves_a_terminal = 30;
constexpr double least_moves = 400;
constexpr double least_work = 3.5e9;
constexpr double most_work = 2.2e10;
constexpr double work_a_cell = 2e3; // of the window round the tree

// Places that touch are joined by single steps, which leave little to gain. So the work is also
// held to so much for each further step, and for one more.
constexpr double most_work_a_step = 2e8;

constexpr double window_margin = 0.25;
constexpr double first_temperature = 0.05; // of a link's mean cost
constexpr double cold_by = 0.8;
constexpr double chance_of_surcharge = 0.6;

using LinkKey = std::tuple<std::uint64_t, std::uint64_t, std::size_t>;

LinkKey key_of(const Link& link) {
    const auto [low, high] =
        std::minmax({corridor::key_of(link.path.front()), corridor::key_of(link.path.back())});
    return {low, high, link.path.size()};
}

struct Move {
    std::set<LinkKey> removed{};
    Joining joining{};
    double tolerated = 0;
};

/// Makes moves from one tree.
class Mover {
  public:
    Mover(const Objective& objective, const Terminals& terminals, const Tree& tree)
        : m_objective(objective), m_terminals(terminals), m_tree(tree), m_at_node(tree.nodes) {
        for (std::size_t index = 0; index < tree.links.size(); ++index) {
            const Link& link = tree.links[index];
            m_at_node[link.from].push_back(index);
            m_at_node[link.to].push_back(index);
            m_bounds.push_back(bounds_of(link.path));
        }
    }

    /// Round the node that is nearest to a cell.
    Move move(Cell focus, std::size_t most_parts, bool is_surcharged, double temperature,
              Random random) const {
        const std::vector<std::size_t> removed = pick_links(focus, most_parts, random);
        Move move{.tolerated = tolerated_rise(random, temperature)};
        Window window;
        for (const std::size_t index : removed) {
            move.removed.insert(key_of(m_tree.links[index]));
            window = window.joined(m_bounds[index]);
        }
        const int margin = 3 + index_of(random.between(0.2, 1.8) * window_margin *
                                        std::max(window.width(), window.height()));
        window = window.grown({margin, margin}).clipped(m_objective.grid().window());

        const Objective objective = is_surcharged ? surcharged(removed, random) : m_objective;
        double ceiling = 0;
        for (const std::size_t index : removed) {
            ceiling +=
                is_surcharged ? objective.legs(m_tree.links[index].path) : m_tree.links[index].cost;
        }
        move.joining = exact_tree(objective, parts_without(removed, window), window,
                                  ceiling * (1 + 1e-9), Context());
        return move;
    }

  private:
    /// The lowest node of each part that has a terminal, by node; none for a junction left bare.
    std::vector<std::optional<std::size_t>>
    parts_of(const std::vector<std::size_t>& removed) const {
        Partition parts(m_tree.nodes);
        for (std::size_t index = 0; index < m_tree.links.size(); ++index) {
            if (std::find(removed.begin(), removed.end(), index) == removed.end()) {
                parts.join(m_tree.links[index].from, m_tree.links[index].to);
            }
        }
        std::vector<std::optional<std::size_t>> found(m_tree.nodes);
        for (std::size_t node = 0; node < m_tree.nodes; ++node) {
            found[node] = parts.find(node) < m_terminals.size() ? std::optional(parts.find(node))
                                                                : std::nullopt;
        }
        return found;
    }

    std::size_t count_parts(const std::vector<std::size_t>& removed) const {
        const auto parts = parts_of(removed);
        std::size_t count = 0;
        for (std::size_t node = 0; node < m_terminals.size(); ++node) {
            count += parts[node] == node ? 1 : 0;
        }
        return count;
    }

    /// The links with the nearest ends, give or take. One at a junction brings all of that
    /// junction's, so that it is free to move.
    std::vector<std::size_t> pick_links(Cell focus, std::size_t most_parts, Random& random) const {
        std::vector<std::tuple<double, std::size_t, std::size_t>> ends; // distance, link, node
        for (std::size_t index = 0; index < m_tree.links.size(); ++index) {
            const Link& link = m_tree.links[index];
            for (const auto& [cell, node] :
                 {std::pair{link.path.front(), link.from}, {link.path.back(), link.to}}) {
                ends.emplace_back(
                    (0.5 + m_objective.grid().distance(centre_of(focus), centre_of(cell))) *
                        random.between(1, 2),
                    index, node);
            }
        }
        const auto last =
            ends.begin() +
            std::min<std::ptrdiff_t>(std::ssize(ends), 3 * static_cast<std::ptrdiff_t>(most_parts));
        std::partial_sort(ends.begin(), last, ends.end());
        std::vector<std::size_t> removed;
        for (const auto& [distance, index, node] : std::span(ends.begin(), last)) {
            std::vector<std::size_t> more = removed;
            for (const std::size_t other :
                 node < m_terminals.size() ? std::vector{index} : m_at_node[node]) {
                if (std::find(more.begin(), more.end(), other) == more.end()) {
                    more.push_back(other);
                }
            }
            if (more.size() > removed.size() &&
                count_parts(more) <= std::max<std::size_t>(most_parts, removed.empty() ? 5 : 0)) {
                removed = std::move(more);
            }
        }
        return removed.empty() ? std::vector{std::get<1>(ends.front())} : removed;
    }

    /// The cells in the window of each part that is left, starting with that of the first terminal.
    std::vector<Region> parts_without(const std::vector<std::size_t>& removed,
                                      const Window& window) const {
        const auto parts = parts_of(removed);
        std::map<std::size_t, Region::Builder> cells;
        for (std::size_t terminal = 0; terminal < m_terminals.size(); ++terminal) {
            Region::Builder& own = cells[*parts[terminal]];
            m_terminals[terminal].for_each_span(window,
                                                [&](int y, Span span) { own.add(y, span); });
        }
        for (std::size_t index = 0; index < m_tree.links.size(); ++index) {
            const Link& link = m_tree.links[index];
            if (parts[link.from] && !m_bounds[index].clipped(window).empty() &&
                std::find(removed.begin(), removed.end(), index) == removed.end()) {
                Region::Builder& own = cells[*parts[link.from]];
                std::ranges::for_each(link.path, [&](Cell cell) { own.add(cell); });
            }
        }
        std::vector<Region> regions;
        regions.reserve(cells.size());
        for (auto& [part, builder] : cells) {
            regions.push_back(builder.build());
        }
        return regions;
    }

    Objective surcharged(const std::vector<std::size_t>& removed, Random& random) const {
        const Grid& grid = m_objective.grid();
        Region::Builder cells;
        double cost = 0;
        double weight = 0;
        const std::size_t certain = removed[random.below(removed.size())];
        for (const std::size_t index : removed) {
            if (const Link& link = m_tree.links[index]; index == certain || random.chance(0.4)) {
                const Line line = line_through(vertices_of(link.path));
                const double metres = ground_length(line, grid);
                cells.add(region_near(
                    line,
                    std::max(0.2 * std::pow(random.share(), 2) * metres, grid.cell_size() / 100),
                    grid));
                cost += link.cost;
                weight += m_objective.settings().pricing.step_cost == StepCost::cell
                              ? static_cast<double>(link.path.size() - 1)
                              : metres;
            }
        }
        const double amount = cost / weight * std::exp(random.between(-4, 0));
        return m_objective.with_ground(std::make_shared<CachedRaster>(
            raised_on(m_objective.model().costs, cells.build(), amount)));
    }

    const Objective& m_objective;
    const Terminals& m_terminals;
    const Tree& m_tree;
    std::vector<std::vector<std::size_t>> m_at_node;
    std::vector<Window> m_bounds; // of each link
};

/// Nothing if an earlier move of its batch has taken away what it needs.
std::optional<Tree> after(const Move& move, const Tree& tree, const Terminals& terminals,
                          const Objective& objective) {
    std::vector<const Path*> paths;
    for (const Link& link : tree.links) {
        if (!move.removed.contains(key_of(link))) {
            paths.push_back(&link.path);
        }
    }
    if (move.joining.paths.empty() || paths.size() + move.removed.size() != tree.links.size()) {
        return std::nullopt;
    }
    for (const Path& path : move.joining.paths) {
        paths.push_back(&path);
    }
    return tree_within(paths, terminals, objective);
}

} // namespace

Tree annealed_tree(const Objective& objective, const Terminals& terminals, Tree start,
                   std::uint64_t seed, const Context& context) {
    Window bounds;
    double cells = 0;
    for (const Link& link : start.links) {
        bounds = bounds.joined(bounds_of(link.path));
        cells += static_cast<double>(link.path.size());
    }
    const double effort = objective.settings().effort;
    const double most_moves =
        effort * (least_moves + moves_a_terminal * static_cast<double>(terminals.size()));
    const double further_steps = cells - 2 * static_cast<double>(start.links.size());
    const double budget =
        effort * std::min({least_work + work_a_cell * static_cast<double>(bounds.size()), most_work,
                           most_work_a_step * (further_steps + 1)});
    const double link_cost = start.cost / static_cast<double>(start.links.size());
    const std::size_t batch = std::clamp<std::size_t>(terminals.size() / 20 * 2, 2, 16);

    Random random(seed);
    Tree best = start;
    Tree tree = std::move(start);
    std::vector<Cell> foci; // every node gets its turn
    int pass = 0;
    double work = 0;
    double rounds = 1; // that the budget is likely to pay for, on each node
    for (double made = 0, progress = 0; progress < 1;
         progress = std::max(made / most_moves, work / budget)) {
        context.progress("annealing the tree", progress);
        if (foci.empty()) {
            for (const Link& link : tree.links) {
                foci.insert(foci.begin() +
                                static_cast<std::ptrdiff_t>(random.below(foci.size() + 1)),
                            link.path.back());
            }
            rounds = ++pass == 2 ? 1 / progress : rounds;
        }
        // Where there is time for few rounds, what is lost to heat is not won back.
        const double heat =
            std::clamp((rounds - 8) / 16, 0.0, 1.0) * std::max(1 - progress / cold_by, 0.0);
        std::vector<Move> moves(std::min(batch, foci.size()));
        const Mover mover(objective, terminals, tree);
        const std::uint64_t streams = random.next();
        parallel_for(moves.size(), context.threads(), [&](std::size_t index) {
            Random own(streams, index);
            const std::size_t most_parts = pass == 1 ? 3 : 4 + own.below(rounds > 8 ? 3U : 1U);
            const bool is_surcharged = heat > 0 && own.chance(chance_of_surcharge);
            moves[index] = mover.move(foci[foci.size() - 1 - index], most_parts, is_surcharged,
                                      heat * first_temperature * link_cost, own);
        });
        foci.resize(foci.size() - moves.size());
        for (const Move& move : moves) {
            work += move.joining.work + 250 * cells;
            ++made;
            if (auto next = after(move, tree, terminals, objective);
                next && next->cost <= tree.cost * (1 + 1e-12) + move.tolerated) {
                tree = std::move(*next);
                if (tree.cost < best.cost * (1 - 1e-12)) {
                    best = tree;
                }
            }
        }
    }
    return best;
}

} // namespace corridor
