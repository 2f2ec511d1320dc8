#pragma once

#include "grid/raster_source.hpp"

namespace corridor {

/// The cells whose centres lie within a distance of any cell of a path, a bit each.
class NearMask {
  public:
    NearMask(Grid grid, double distance, const Path& path);

    bool contains(Cell cell) const {
        const Block* block = find({cell.x / side, cell.y / side});
        return block != nullptr && ((*block)[cell.y % side] >> (cell.x % side) & 1U) != 0;
    }

    /// The cells that may change when the path's cells in `changed` do.
    Window affected_by(const Window& changed) const;

    /// Catches up with a path that lost or gained cells only in `changed`.
    void update(const Path& path, const Window& changed);

    /// Adds `amount` to the values of the cells of `window` that are in the mask.
    void add_to(const Window& window, Plane<double> values, double amount) const;

  private:
    static constexpr int side = 64;
    using Block = std::array<std::uint64_t, side>;

    const Block* find(Cell index) const {
        const std::uint32_t slot = m_slots[m_indices.offset(index)];
        return slot > 0 ? &m_blocks[slot - 1] : nullptr;
    }
    void stamp(Cell centre, const Window& within);
    void fit_disc(int row);

    Grid m_grid;
    double m_distance;
    Window m_indices;
    std::vector<std::uint32_t> m_slots;
    std::vector<Block> m_blocks;
    int m_disc_row = -1;
    Window m_disc_bounds;
    std::vector<Span> m_disc; // by row of the bounds
};

/// An extra cost on the ground near a route.
struct Surcharge {
    const NearMask* near = nullptr;
    double amount = 0;
};

/// `costs` with surcharges, and impassable outside `window`. The masks must outlive it.
RasterSourcePtr surcharged(RasterSourcePtr costs, std::vector<Surcharge> surcharges,
                           const Window& window);

} // namespace corridor
