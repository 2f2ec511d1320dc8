#pragma once

#include "base/random.hpp"
#include "grid/cell_table.hpp"
#include "route/price.hpp"

namespace corridor {

/// A section of a route, from index `first` to `last`, and the cells to put in its place.
struct Exchange {
    std::size_t first = 0;
    std::size_t last = 0;
    Path cells;
    bool by_common_point = false;
};

/// A route under the neighbourhood of Cruz-Chávez et al. (2020), section 3.
class PaperRoute {
  public:
    /// `route` has 8-neighbour steps and no cycle.
    PaperRoute(const CachedRaster& surface, const Pricing& pricing, Path route);

    const Path& cells() const { return m_route; }
    std::uint32_t visits(Cell cell) { return m_cells[cell].visits; }

    /// A new way between two points at most `longest` steps apart. Nothing if it would leave the
    /// corridor, or cannot be joined to the route.
    std::optional<Exchange> propose(std::size_t longest, Random& random);

    /// A new first or last section, of at most `longest` steps, to another cell of a line or an
    /// area. The paper's ends are points; this way is as blind to cost as its walks are.
    std::optional<Exchange> propose_end(const Region& place, bool at_start, std::size_t longest,
                                        Random& random);

    void apply(const Exchange& exchange);

  private:
    struct CellState {
        std::uint32_t visits;   ///< the paper's matrix of visited nodes
        std::uint32_t position; ///< in the route, from 1; 0 if it is not on it
        std::uint32_t walk;     ///< the last walk that came here
    };

    bool is_outside_corridor(Cell cell) const;
    bool may_step(Cell from, Cell to) const;
    std::optional<Cell> next_step(Cell from, Cell goal, std::size_t first, Random& random);
    std::optional<Path> walk(std::size_t first, std::size_t last, Random& random);
    std::optional<Path> a_star(Cell from, std::size_t first, std::size_t last);
    void number_from(std::size_t first);

    const CachedRaster& m_surface;
    Pricing m_pricing;
    Path m_route;
    CellTable<CellState> m_cells;
    std::uint32_t m_walk = 0;
};

} // namespace corridor
