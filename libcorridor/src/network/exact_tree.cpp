#include "network/exact_tree.hpp"

#include "base/memory.hpp"
#include "grid/simd_rows.hpp"
#include "search/model/stencil.hpp"
#include "search/tiled/wave.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <queue>
#include <stdexcept>
#include <unordered_map>

namespace corridor {
namespace {

using Subset = unsigned; // a bit for each set but the first

/// Calls visit(part, rest) once for each way to cut a subset in two.
template <typename Visit> void for_each_split(Subset subset, Visit visit) {
    for (Subset part = (subset - 1) & subset; part > (subset ^ part); part = (part - 1) & subset) {
        visit(part, subset ^ part);
    }
}

/// For each subset and cell, the least cost of a tree from that cell to all of the subset. A tree
/// that starts in one of the sets may leave it from several cells.
class SubsetTrees {
  public:
    SubsetTrees(const Objective& objective, std::span<const Region> sets, const Window& window,
                double ceiling)
        : m_objective(objective), m_sets(sets), m_window(window), m_ceiling(ceiling),
          m_model(objective.model()), m_totals(std::size_t{1} << (sets.size() - 1)),
          m_from_set(m_totals.size(), std::vector<double>(sets.size())), m_work(m_totals.size()) {
        m_model.costs = confined_to(m_model.costs, window);
        Region::Builder cells;
        for (int y = window.top; y < window.bottom; ++y) {
            cells.add(y, {window.left, window.right});
        }
        m_everywhere = cells.build();
    }

    Subset all() const { return static_cast<Subset>(m_totals.size() - 1); }
    double least() const { return m_from_set[all()][0]; }
    double work() const { return std::accumulate(m_work.begin(), m_work.end(), 0.0); }

    /// Its own subsets have been solved.
    void solve(Subset subset) {
        m_totals[subset] = allocate_page(rounded_bytes());
        double* totals = totals_of(subset);
        std::fill_n(totals, m_window.size(), infinity);
        for_each_split(subset, [&](Subset part, Subset rest) {
            const double* one = totals_of(part);
            const double* other = totals_of(rest);
            for (std::size_t at = 0; at < m_window.size(); ++at) {
                totals[at] = std::min(totals[at], one[at] + other[at]);
            }
            m_work[subset] += static_cast<double>(m_window.size());
            checkpoint();
        });
        for (std::size_t set = 1; set < m_sets.size(); ++set) {
            if (holds(subset, set)) {
                m_sets[set].for_each_cell(m_window, [&](Cell cell) {
                    totals[m_window.offset(cell)] = std::min(totals[m_window.offset(cell)],
                                                             m_from_set[subset ^ bit_of(set)][set]);
                });
            }
        }
        spread(subset);
        for (std::size_t set = 0; set < m_sets.size(); ++set) {
            double& least = m_from_set[subset][set] = best_cell(subset, set).first;
            for_each_split(subset, [&](Subset part, Subset rest) {
                least = std::min(least, m_from_set[part][set] + m_from_set[rest][set]);
            });
        }
    }

    void trace_from_set(Subset subset, std::size_t set,
                        std::vector<Path>& paths) const { // NOLINT(misc-no-recursion)
        if (subset == 0) {
            return;
        }
        const auto [total, cell] = best_cell(subset, set);
        std::pair<double, Subset> split{total, 0};
        for_each_split(subset, [&](Subset part, Subset rest) {
            split = std::min(split, {m_from_set[part][set] + m_from_set[rest][set], part});
        });
        if (split.second == 0) {
            trace_from_cell(subset, cell, paths);
        } else {
            trace_from_set(split.second, set, paths);
            trace_from_set(subset ^ split.second, set, paths);
        }
    }

  private:
    /// How a tree goes on from a cell without a step: in two parts, or from a set that holds it.
    struct Fork {
        double total = infinity;
        Subset part = 0;
        std::size_t set = 0;
    };

    static Subset bit_of(std::size_t set) { return Subset{1} << (set - 1); }
    static bool holds(Subset subset, std::size_t set) { return (subset & bit_of(set)) != 0; }
    double* totals_of(Subset subset) const { return static_cast<double*>(m_totals[subset].get()); }
    double total(Subset subset, Cell cell) const {
        return m_window.contains(cell) ? totals_of(subset)[m_window.offset(cell)] : infinity;
    }

    /// Pages are used again only at the same size, so there are few sizes.
    std::size_t rounded_bytes() const {
        const std::size_t bytes = m_window.size() * sizeof(double);
        return bytes > (std::size_t{1} << 26U) ? bytes
                                               : std::max<std::size_t>(std::bit_ceil(bytes), 4096);
    }

    /// Lowers the totals to those of a wave that starts from them.
    void spread(Subset subset) {
        double* totals = totals_of(subset);
        const RasterSourcePtr starts = confined_to(
            computed_raster(m_model.grid(),
                            [&](const Window& asked, Plane<double> out) {
                                copy_rows(
                                    Plane<const double>{totals + m_window.offset(asked.origin()),
                                                        m_window.width()},
                                    out, asked.width(), asked.height());
                            }),
            m_window);
        // Each tile's totals are kept as it is settled. They only ever fall, and are costs of real
        // trees, so it does no harm that later visits start from them.
        Wave wave(m_model, Direction::backward, m_everywhere, starts);
        while (wave.frontier() <= m_ceiling && wave.frontier() < infinity) {
            const Window cells = wave.tiling().cells(wave.advance());
            const Window known = cells.clipped(m_window);
            for (int y = known.top; y < known.bottom; ++y) {
                double* row = totals + m_window.offset({known.left, y}) - known.left;
                for (int x = known.left; x < known.right; ++x) {
                    row[x] = std::min(row[x], wave.tile().total(Cell{x, y} - cells.origin()));
                }
            }
            checkpoint();
        }
        const double tile_work =
            m_model.has_only_sparse_terms() && m_model.neighbours <= 8 && !m_model.is_directed()
                ? 1e4
                : 2e3 * m_model.neighbours * static_cast<double>(1 + m_model.terms.size());
        m_work[subset] += tile_work * static_cast<double>(wave.visits()) +
                          4 * static_cast<double>(m_window.size()) + 2e4;
    }

    std::pair<double, Cell> best_cell(Subset subset, std::size_t set) const {
        std::pair<double, Cell> best{infinity, {}};
        m_sets[set].for_each_cell(m_window, [&](Cell cell) {
            if (total(subset, cell) < best.first) {
                best = {total(subset, cell), cell};
            }
        });
        return best;
    }

    Fork fork_at(Subset subset, Cell cell) const {
        Fork best;
        for (std::size_t set = 1; set < m_sets.size(); ++set) {
            if (holds(subset, set) && m_from_set[subset ^ bit_of(set)][set] < best.total &&
                m_sets[set].contains(cell)) {
                best = {m_from_set[subset ^ bit_of(set)][set], 0, set};
            }
        }
        for_each_split(subset, [&](Subset part, Subset rest) {
            if (const double sum = total(part, cell) + total(rest, cell); sum < best.total) {
                best = {sum, part, 0};
            }
        });
        return best;
    }

    /// Follows the steps by which the total came, lowest first, and across free ground by breadth.
    Path way_to_fork(Subset subset, Cell start) const {
        using Entry = std::tuple<double, std::size_t, int, int>;
        std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open;
        std::unordered_map<std::uint64_t, Cell> came_from{{key_of(start), start}};
        for (open.emplace(total(subset, start), 0, start.x, start.y); !open.empty();) {
            Cell cell{std::get<2>(open.top()), std::get<3>(open.top())};
            open.pop();
            const double own = total(subset, cell);
            if (fork_at(subset, cell).total <= own) {
                Path path{cell};
                while (cell != start) {
                    path.push_back(cell = came_from.at(key_of(cell)));
                }
                std::reverse(path.begin(), path.end());
                return path;
            }
            for (const Cell move : moves_for(m_model.neighbours)) {
                const Cell next = cell + move;
                if (const double rest = total(subset, next);
                    rest <= own && !came_from.contains(key_of(next)) &&
                    rest + m_objective.leg(cell, next) <= own * (1 + 1e-12)) {
                    came_from.emplace(key_of(next), cell);
                    open.emplace(rest, came_from.size(), next.x, next.y);
                }
            }
        }
        throw std::logic_error("a tree's totals do not lead to its places");
    }

    void trace_from_cell(Subset subset, Cell start,
                         std::vector<Path>& paths) const { // NOLINT(misc-no-recursion)
        const Cell end = paths.emplace_back(way_to_fork(subset, start)).back();
        if (const Fork fork = fork_at(subset, end); fork.set > 0) {
            trace_from_set(subset ^ bit_of(fork.set), fork.set, paths);
        } else {
            trace_from_cell(fork.part, end, paths);
            trace_from_cell(subset ^ fork.part, end, paths);
        }
    }

    const Objective& m_objective;
    std::span<const Region> m_sets;
    Window m_window;
    double m_ceiling;
    StepModel m_model;
    Region m_everywhere;
    std::vector<Page> m_totals;
    std::vector<std::vector<double>> m_from_set; // by subset, the least cost from each set
    std::vector<double> m_work;
};

} // namespace

Joining exact_tree(const Objective& objective, std::span<const Region> sets, const Window& window,
                   double ceiling, const Context& context) {
    SubsetTrees trees(objective, sets, window, ceiling);
    std::vector<std::vector<Subset>> by_size(sets.size());
    for (Subset subset = 1; subset <= trees.all(); ++subset) {
        by_size[std::popcount(subset)].push_back(subset);
    }
    double done = 0;
    for (const std::vector<Subset>& subsets : by_size) {
        context.progress("finding the exact tree", done / trees.all());
        parallel_for(subsets.size(), context.threads(),
                     [&](std::size_t index) { trees.solve(subsets[index]); });
        done += static_cast<double>(subsets.size());
    }
    Joining found{{}, trees.work()};
    if (trees.least() <= ceiling && trees.least() < infinity) {
        trees.trace_from_set(trees.all(), 0, found.paths);
    }
    return found;
}

} // namespace corridor
