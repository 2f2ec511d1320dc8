#include "network/greedy_tree.hpp"

#include "search/tiled/traceback.hpp"

#include <algorithm>
#include <map>

namespace corridor {
namespace {

/// The cheapest path from some cells to any of `all` that is not one of them; empty if there is
/// none.
Path way_out(const StepModel& model, const Region& own, const Region& all) {
    Wave wave(model, Direction::forward, own);
    std::pair<double, Cell> nearest{infinity, {}};
    while (wave.frontier() < nearest.first) {
        const Window cells = wave.tiling().cells(wave.advance());
        all.for_each_cell(cells, [&](Cell cell) {
            if (const double total = wave.tile().total(cell - cells.origin());
                total < nearest.first && !own.contains(cell)) {
                nearest = {total, cell};
            }
        });
    }
    if (nearest.first == infinity) {
        return {};
    }
    Path path = Traceback(wave).from(nearest.second);
    std::reverse(path.begin(), path.end());
    return path;
}

class Growth {
  public:
    explicit Growth(const Terminals& terminals)
        : m_terminals(terminals), m_parts(terminals.size()), m_is_shut_in(terminals.size()) {}

    /// Returns whether anything was joined.
    bool grow(const StepModel& model, const Context& context) {
        std::map<std::size_t, Region> cells = cells_by_part();
        Region::Builder builder;
        std::vector<std::size_t> open;
        for (const auto& [part, region] : cells) {
            builder.add(region);
            if (!m_is_shut_in[part]) {
                open.push_back(part);
            }
        }
        // The largest would search farthest, and any part that it could find finds it.
        open.erase(std::ranges::max_element(open, {},
                                            [&](std::size_t part) { return cells[part].size(); }));
        const Region all = builder.build();
        std::vector<Path> ways(open.size());
        parallel_for(open.size(), context, "joining the nearest places", [&](std::size_t index) {
            ways[index] = way_out(model, cells.at(open[index]), all);
        });
        bool has_grown = false;
        for (std::size_t index = 0; index < open.size(); ++index) {
            m_is_shut_in[open[index]] = ways[index].empty();
            has_grown =
                (!ways[index].empty() && add(std::move(ways[index]), open[index])) || has_grown;
        }
        return has_grown;
    }

    Forest forest() && {
        Forest forest{std::move(m_paths), {}};
        for (std::size_t terminal = 0; terminal < m_terminals.size(); ++terminal) {
            forest.parts.push_back(m_parts.find(terminal));
        }
        return forest;
    }

  private:
    std::optional<std::size_t> owner_of(Cell cell) const {
        const auto found = m_owners.find(key_of(cell));
        return found != m_owners.end() ? found->second : m_terminals.at(cell);
    }

    bool add(Path path, std::size_t part) {
        if (m_parts.find(owner_of(path.back()).value()) == m_parts.find(part)) {
            return false;
        }
        for (const Cell cell : path) {
            m_parts.join(part, owner_of(cell).value_or(part));
            m_owners.emplace(key_of(cell), part);
        }
        m_paths.push_back(std::move(path));
        return true;
    }

    std::map<std::size_t, Region> cells_by_part() {
        std::map<std::size_t, std::pair<std::vector<std::size_t>, std::vector<const Path*>>>
            members;
        for (std::size_t terminal = 0; terminal < m_terminals.size(); ++terminal) {
            members[m_parts.find(terminal)].first.push_back(terminal);
        }
        for (const Path& path : m_paths) {
            members[m_parts.find(owner_of(path.front()).value())].second.push_back(&path);
        }
        std::map<std::size_t, Region> cells;
        for (const auto& [part, own] : members) {
            Region::Builder builder;
            for (const std::size_t terminal : own.first) {
                builder.add(m_terminals[terminal]);
            }
            for (const Path* path : own.second) {
                std::for_each(path->begin(), path->end(), [&](Cell cell) { builder.add(cell); });
            }
            cells[part] = builder.build();
        }
        return cells;
    }

    const Terminals& m_terminals;
    Partition m_parts;
    std::vector<bool> m_is_shut_in; // by part
    std::vector<Path> m_paths;
    std::unordered_map<std::uint64_t, std::size_t> m_owners; // of the paths' cells
};

} // namespace

Forest greedy_forest(const Objective& objective, const Terminals& terminals,
                     const Context& context) {
    Growth growth(terminals);
    while (growth.grow(objective.model(), context)) {
    }
    return std::move(growth).forest();
}

} // namespace corridor
