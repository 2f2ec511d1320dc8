#pragma once

#include "base/context.hpp"
#include "grid/grid.hpp"
#include "grid/region.hpp"

#include <cstddef>
#include <functional>

namespace corridor {

/// Rows of values that someone else owns.
template <typename Value> struct Plane {
    Value* data = nullptr;
    std::ptrdiff_t stride = 0;

    Value* row(int y) const { return data + y * stride; }
    Value& operator[](Cell cell) const { return row(cell.y)[cell.x]; }
    Plane from(Cell corner) const { return {&(*this)[corner], stride}; }
    void fill(int width, int height, Value value) const {
        for (int y = 0; y < height; ++y) {
            std::fill_n(row(y), width, value);
        }
    }
};

/// Memory that a read will soon want, to be prefetched a row at a time.
struct RowsAhead {
    const char* first = nullptr;
    std::ptrdiff_t stride = 0;
    int rows = 0;
    int bytes = 0; ///< in each row
};

/// A value for each cell of a grid, infinite where there is none. Safe to read from many threads.
class RasterSource {
  public:
    explicit RasterSource(Grid grid) : m_grid(std::move(grid)) {}
    RasterSource(const RasterSource&) = delete;
    RasterSource& operator=(const RasterSource&) = delete;
    virtual ~RasterSource() = default;

    const Grid& grid() const { return m_grid; }

    /// `window` lies inside the grid; its corner goes to the start of `out`.
    virtual void read(const Window& window, Plane<double> out) const = 0;

    /// Whether every value is exactly a float, so that `read_floats` loses nothing.
    virtual bool holds_floats() const { return false; }
    virtual void read_floats(const Window& window, Plane<float> out) const;

    /// The size of the windows, aligned to multiples of it, that are cheapest to read. Each side
    /// is a power of two, except that the width may be the grid's.
    virtual Cell block_size() const { return {256, 256}; }

    /// This raster's values for one thread that passes over the grid once, keeping only what it has
    /// read lately: fresh memory costs more than a search of it. Null where that would not help. It
    /// refers to this raster, which must outlive it.
    virtual std::shared_ptr<const RasterSource> passing_view() const { return nullptr; }

    /// Where some of a window's values already lie, if anywhere. Its corner is in the grid.
    virtual RowsAhead rows_of(const Window& /*window*/) const { return {}; }

    /// Like `read`, but any part of `window` may lie outside the grid, and is infinite there.
    void read_padded(const Window& window, Plane<double> out) const;

    /// `read_padded` into a new row-major array.
    std::vector<double> values(const Window& window) const;

  private:
    Grid m_grid;
};

using RasterSourcePtr = std::shared_ptr<const RasterSource>;

/// A raster whose windows are worked out on demand.
RasterSourcePtr computed_raster(Grid grid,
                                std::function<void(const Window&, Plane<double>)> compute);

/// A raster of row-major `values`.
RasterSourcePtr stored_raster(Grid grid, std::vector<double> values);

/// `raster` with `amount` added on some cells, which infinity bars.
RasterSourcePtr raised_on(RasterSourcePtr raster, Region cells, double amount);

/// `raster`, without values outside a window.
RasterSourcePtr confined_to(RasterSourcePtr raster, const Window& window);

/// `area` cut at multiples of `size`, row by row.
std::vector<Window> split_window(const Window& area, Cell size);

/// The cells whose values satisfy `inside`.
template <typename Test>
Region region_where(const RasterSource& raster, const Context& context, Test inside) {
    const std::vector<Window> blocks = split_window(raster.grid().window(), raster.block_size());
    std::mutex mutex;
    Region::Builder all;
    parallel_for(blocks.size(), context.threads(), [&](std::size_t index) {
        const Window& block = blocks[index];
        const std::vector<double> values = raster.values(block);
        Region::Builder part;
        for (int y = block.top; y < block.bottom; ++y) {
            const double* row = &values[block.offset({block.left, y})];
            const double* end = row + block.width();
            for (const double* at = row; at != end;) {
                const double* first = std::find_if(at, end, inside);
                at = std::find_if_not(first, end, inside);
                part.add(y, {block.left + static_cast<int>(first - row),
                             block.left + static_cast<int>(at - row)});
            }
        }
        const std::scoped_lock lock(mutex);
        all.add(part.build());
    });
    return all.build();
}

} // namespace corridor
