#pragma once

#include "base/memory.hpp"
#include "grid/raster_source.hpp"
#include "grid/region.hpp"

#include <atomic>
#include <mutex>

namespace corridor {

/// A raster kept in blocks, each read from its source when first touched.
class CachedRaster : public RasterSource {
  public:
    /// Cells outside `corridor` are infinite, and blocks wholly outside it are never read.
    explicit CachedRaster(RasterSourcePtr source, std::shared_ptr<const Region> corridor = nullptr);

    const RasterSourcePtr& source() const { return m_source; }
    const std::shared_ptr<const Region>& corridor() const { return m_corridor; }

    /// Infinite outside the grid.
    double at(Cell cell) const {
        if (!grid().contains(cell)) {
            return infinity;
        }
        const void* values = block({cell.x >> m_shift.x, cell.y >> m_shift.y}, 1);
        const std::ptrdiff_t offset = offset_in_block(cell);
        return m_floats ? static_cast<const float*>(values)[offset]
                        : static_cast<const double*>(values)[offset];
    }
    /// A cell, the one to its right, and the two below those.
    std::array<double, 4> square_at(Cell cell) const {
        const Cell index{cell.x >> m_shift.x, cell.y >> m_shift.y};
        const Cell last = cell + Cell{1, 1};
        if (!m_floats || !grid().contains(cell) || !grid().contains(last) ||
            index != Cell{last.x >> m_shift.x, last.y >> m_shift.y}) {
            return {at(cell), at(cell + Cell{1, 0}), at(cell + Cell{0, 1}), at(last)};
        }
        const float* values = static_cast<const float*>(block(index, 4)) + offset_in_block(cell);
        return {values[0], values[1], values[m_size.x], values[m_size.x + 1]};
    }
    bool passable(Cell cell) const { return at(cell) < infinity; }

    void read(const Window& window, Plane<double> out) const override;
    bool holds_floats() const override { return m_floats; }
    Cell block_size() const override { return m_size; }

    RowsAhead rows_of(const Window& window) const override;

    RasterSourcePtr passing_view() const override { return passing_cache(); }
    std::shared_ptr<const CachedRaster> passing_cache() const;

    /// Reads every block now, so that a fault in any of them shows.
    void load_all(int threads) const;

  private:
    struct Block {
        std::atomic<const void*> values = nullptr;
        std::mutex loading;
        Page page;
        std::uint64_t last_use = 0;
    };
    /// What a passing view adds. Time is counted in cells and rows read.
    struct Passing {
        const CachedRaster* parent = nullptr;
        std::uint64_t clock = 0;
        std::vector<Block*> held{};
    };

    Block& slot(Cell index) const {
        return m_blocks[static_cast<std::size_t>(index.y) * m_across +
                        static_cast<std::size_t>(index.x)];
    }
    const void* block(Cell index, int reads) const {
        if (m_passing) {
            slot(index).last_use = m_passing->clock += static_cast<unsigned>(reads);
        }
        const void* values = slot(index).values.load(std::memory_order_acquire);
        return values != nullptr ? values : load(index);
    }
    std::ptrdiff_t offset_in_block(Cell cell) const {
        return std::ptrdiff_t{cell.y & (m_size.y - 1)} * m_size.x +
               (cell.x & ((1 << m_shift.x) - 1));
    }
    const void* load(Cell index) const;
    void make_room_for(Block& block) const;
    template <typename Value> const void* fill(Block& block, const Window& window) const;
    template <typename Value> void copy(const Window& window, Plane<double> out) const;

    RasterSourcePtr m_source;
    std::shared_ptr<const Region> m_corridor;
    bool m_floats;
    Cell m_size;
    Cell m_shift;
    std::size_t m_across;
    mutable std::vector<Block> m_blocks;
    std::unique_ptr<Passing> m_passing;
    mutable std::once_flag m_outside_made;
    mutable Page m_outside; // shared by the blocks that miss the corridor
};

using CachedRasterPtr = std::shared_ptr<const CachedRaster>;

inline CachedRasterPtr without_corridor(const CachedRasterPtr& raster) {
    return raster->corridor() ? std::make_shared<CachedRaster>(raster->source()) : raster;
}

} // namespace corridor
