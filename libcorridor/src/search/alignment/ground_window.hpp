#pragma once

#include "base/memory.hpp"
#include "grid/raster_source.hpp"
#include "route/leg.hpp"
#include "route/price.hpp"

#include <atomic>
#include <mutex>

namespace corridor {

/// The costs of a window as floats, across which legs are priced many times faster than through
/// a raster. Its blocks are read as they are first touched, on any thread.
class GroundWindow {
  public:
    GroundWindow(RasterSourcePtr costs, const Window& window);
    /// A part, which shares its blocks until they are surcharged.
    GroundWindow(std::shared_ptr<const GroundWindow> whole, const Window& part);

    const Window& window() const { return m_window; }
    bool is_open(Cell cell) const { return m_window.contains(cell) && at(cell) < infinity; }
    /// How many cells it holds that it does not share.
    std::size_t own_cells() const;

    /// Its costs as a raster, which is barred beyond the window. It refers to this one.
    RasterSourcePtr as_raster(const Grid& grid) const;

    /// The mean cost along a leg between two cells of the window; infinite if it is barred.
    double mean(Cell from, Cell to, Corners corners) const;
    /// The cost of pieces that follow each other anywhere in the window; infinite if one is barred.
    double integral(std::span<const Leg> pieces, Corners corners, const Grid& grid) const;

    /// Adds `amount` to the cells whose centres are within `distance` metres of a path.
    void surcharge(const Path& path, double distance, double amount, const Grid& grid);
    void surcharge(const Region& cells, double amount);

  private:
    static constexpr int side_bits = 6;
    static constexpr int side = 1 << side_bits;
    struct Block {
        std::atomic<const float*> costs = nullptr;
        Page page;
    };

    static Cell block_of(Cell cell) { return {cell.x >> side_bits, cell.y >> side_bits}; }
    static int offset_in_block(Cell cell) {
        return (cell.y & (side - 1)) * side + (cell.x & (side - 1));
    }

    const float* block(Cell index) const {
        const float* costs =
            m_blocks[m_indices.offset(index)].costs.load(std::memory_order_acquire);
        return costs != nullptr ? costs : load(index);
    }
    double mean_in_the_open(Point from, Point to) const;
    const float* load(Cell index) const;
    float at(Cell cell) const { return block(block_of(cell))[offset_in_block(cell)]; }

    RasterSourcePtr m_costs;
    std::shared_ptr<const GroundWindow> m_whole; // or else
    Window m_window;
    Window m_indices;
    mutable std::vector<Block> m_blocks;
    mutable std::mutex m_mutex;
};

} // namespace corridor
