#pragma once

#include "base/bits.hpp"
#include "grid/cached_raster.hpp"

#include <array>
#include <bit>

namespace corridor {

/// The impassable cells of a raster as bits, read as they are first touched, on any thread.
class BarrierMap {
  public:
    explicit BarrierMap(CachedRasterPtr ground);

    /// Whether test(cell) holds for any impassable cell near a segment. It is tried on all that
    /// have a part within `reach.x` columns and `reach.y` rows of a point of it, and some more.
    template <typename Test> bool any_near(Point from, Point to, Point reach, Test test) const {
        const Strip strip(from, to, reach, m_ground->grid().window());
        if (!has_any_in(strip.cells)) {
            return false;
        }
        for (int top = strip.cells.top & -square; top < strip.cells.bottom; top += square) {
            if (!has_square_in(top, strip.columns(top, top + square))) {
                continue;
            }
            for (int y = std::max(top, strip.cells.top);
                 y < std::min(top + square, strip.cells.bottom); ++y) {
                const Span span = strip.columns(y, y + 1);
                for (int left = span.left & -side; left < span.right; left += side) {
                    for (std::uint64_t bits = block_at({left, y}).rows[y & (side - 1)] &
                                              bit_range(span.left - left, span.right - left);
                         bits != 0; bits &= bits - 1) {
                        if (test(Cell{left + std::countr_zero(bits), y})) {
                            return true;
                        }
                    }
                }
            }
        }
        return false;
    }

  private:
    static constexpr int side = 64;
    static constexpr int square = 8;

    struct Block {
        std::uint64_t squares = 0; ///< a bit for each that has any, row by row
        std::array<std::uint64_t, side> rows{};
    };

    /// The cells round a segment.
    struct Strip {
        Strip(Point from, Point to, Point margin, const Window& all);

        /// Those that it has in some rows.
        Span columns(int top, int bottom) const {
            const double one = first + slope * top;
            const double other = first + slope * bottom;
            const auto column = [this](double x) {
                return static_cast<int>(std::clamp<double>(x, cells.left, cells.right));
            };
            return {column(std::min(one, other) - half_width),
                    column(std::max(one, other) + half_width + 1)};
        }

        Window cells;
        double slope = 0; ///< columns a row
        double first = 0; ///< the column of its line in row 0
        double half_width = infinity;
    };

    const Block& block_at(Cell cell) const {
        std::atomic<const Block*>& slot =
            m_blocks[static_cast<std::size_t>(cell.y / side) * m_across + cell.x / side];
        const Block* block = slot.load(std::memory_order_acquire);
        return block != nullptr ? *block : load(cell, slot);
    }
    const Block& load(Cell cell, std::atomic<const Block*>& slot) const;
    /// It may say yes of a large window without looking.
    bool has_any_in(const Window& cells) const;
    bool has_square_in(int top, Span span) const;

    CachedRasterPtr m_ground;
    std::size_t m_across;
    mutable std::vector<std::atomic<const Block*>> m_blocks;
    mutable std::mutex m_mutex;
    mutable std::vector<std::unique_ptr<Block>> m_owned;
};

} // namespace corridor
