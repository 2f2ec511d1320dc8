#pragma once

#include "search/model/objective.hpp"

#include <optional>
#include <unordered_map>
#include <vector>

namespace corridor {

/// The sets of cells that a network joins. A route may leave one from any of its cells. No two
/// share a cell.
class Terminals {
  public:
    explicit Terminals(std::vector<Region> regions);

    std::size_t size() const { return m_regions.size(); }
    const Region& operator[](std::size_t terminal) const { return m_regions[terminal]; }
    const std::vector<Region>& all() const { return m_regions; }
    std::optional<std::size_t> at(Cell cell) const;

  private:
    std::vector<Region> m_regions;
    Region m_cells;
    std::unordered_map<std::uint64_t, std::size_t> m_of_cell; // for the small ones
    std::vector<std::size_t> m_large;
};

/// The sets that some numbers from 0 fall into as they are joined.
class Partition {
  public:
    explicit Partition(std::size_t count);

    /// The lowest number in the set.
    std::size_t find(std::size_t number);
    /// Returns whether they were apart.
    bool join(std::size_t a, std::size_t b);

  private:
    std::vector<std::size_t> m_parents;
};

/// A stretch between two nodes, which runs away from the first terminal.
struct Link {
    std::size_t from = 0;
    std::size_t to = 0;
    Path path{};
    double cost = 0;
};

/// Its nodes are the terminals, and then junctions of three links or more.
struct Tree {
    std::vector<Link> links{};
    std::size_t nodes = 0;
    double cost = 0;
};

/// A tree made of parts of some paths, which costs no more than they do; nothing if they do not
/// join all the terminals.
std::optional<Tree> tree_within(const std::vector<const Path*>& paths, const Terminals& terminals,
                                const Objective& objective);
std::optional<Tree> tree_within(const std::vector<Path>& paths, const Terminals& terminals,
                                const Objective& objective);

} // namespace corridor
