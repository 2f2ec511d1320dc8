#pragma once

#include "base/memory.hpp"
#include "search/tiled/tile.hpp"

namespace corridor {

/// The totals on the seams between tiles, which is all that a search keeps: a tile's inside
/// follows from its four seams. Storage appears as the search spreads.
class Seams {
  public:
    explicit Seams(const Tiling& tiling);

    /// The seam along a tile's top, then the one down its left, then its key in the queue.
    /// Null while that part of the grid is untouched. Indices run to one past the last tile.
    const double* find(Cell index) const;
    double* obtain(Cell index);

    bool has_finite(Cell index) const;
    double& key(Cell index) { return obtain(index)[2 * m_length]; }

    void prefetch(Cell index) const;

    /// Sets a tile's totals to its seams', and to infinity inside.
    void copy_to(Tile& tile, Cell index) const;

    /// The directions of a tile's top, left, bottom and right seams.
    static constexpr std::array<Cell, 4> sides{{{0, -1}, {-1, 0}, {0, 1}, {1, 0}}};

    /// Lowers the seams to a tile's totals. Returns the least lowered total on each side.
    std::array<double, 4> copy_from(const Tile& tile, Cell index);

    /// The least sum of this and `other`'s totals on a tile's seams, if it is below `least`,
    /// with the cell that has it. `order` is any tile of the kind that filled them.
    void lower_meeting(const Seams& other, Cell index, const Tile& order, double& least,
                       Cell& cell) const;

  private:
    static constexpr int page_side = 4;

    const double* side(Cell index, std::size_t which) const;

    Tiling m_tiling;
    int m_length; // values in one seam
    int m_record; // values for each tile
    Window m_page_indices;
    std::vector<Page> m_pages;
};

} // namespace corridor
