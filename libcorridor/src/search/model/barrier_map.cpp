#include "search/model/barrier_map.hpp"

namespace corridor {

BarrierMap::BarrierMap(CachedRasterPtr ground)
    : m_ground(std::move(ground)), m_across(m_ground->grid().window().blocks(side).width()),
      m_blocks(m_ground->grid().window().blocks(side).size()) {}

BarrierMap::Strip::Strip(Point from, Point to, Point margin, const Window& all) {
    constexpr double rounding = 1e-6;
    const Point reach = margin + Point{rounding, rounding};
    const Cell least = cell_at(Point{std::min(from.x, to.x), std::min(from.y, to.y)} - reach);
    const Cell greatest = cell_at(Point{std::max(from.x, to.x), std::max(from.y, to.y)} + reach);
    cells = all.clipped({least.x, least.y, greatest.x + 1, greatest.y + 1});
    if (std::abs(to.y - from.y) > 0.5) {
        slope = (to.x - from.x) / (to.y - from.y);
        first = from.x - slope * from.y;
        half_width = reach.x + std::abs(slope) * reach.y;
    }
}

const BarrierMap::Block& BarrierMap::load(Cell cell, std::atomic<const Block*>& slot) const {
    static const Block open;
    const Window cells =
        Window::of_block({cell.x / side, cell.y / side}, side).clipped(m_ground->grid().window());
    const std::vector<double> costs = m_ground->values(cells);
    Block block;
    for (int y = 0; y < cells.height(); ++y) {
        const double* row = &costs[static_cast<std::size_t>(y) * cells.width()];
        for (int x = 0; x < cells.width(); ++x) {
            if (row[x] == infinity) {
                block.rows[y] |= std::uint64_t{1} << x;
                block.squares |= std::uint64_t{1} << (y / square * square + x / square);
            }
        }
    }
    const std::scoped_lock lock(m_mutex);
    if (slot == nullptr) { // or another thread was quicker
        slot =
            block.squares != 0 ? m_owned.emplace_back(std::make_unique<Block>(block)).get() : &open;
    }
    return *slot;
}

bool BarrierMap::has_any_in(const Window& cells) const {
    constexpr int most_across = 3 * side;
    if (cells.empty() || cells.width() > most_across || cells.height() > most_across) {
        return !cells.empty();
    }
    constexpr std::uint64_t in_every_row = 0x0101010101010101;
    std::uint64_t found = 0;
    for (int top = cells.top & -side; top < cells.bottom; top += side) {
        const std::uint64_t rows =
            bit_range((cells.top - top) & -square, (cells.bottom - top + square - 1) & -square);
        for (int left = cells.left & -side; left < cells.right; left += side) {
            const std::uint64_t columns =
                bit_range((cells.left - left) / square,
                          std::min((cells.right - left + square - 1) / square, square));
            found |= block_at({left, top}).squares & rows & columns * in_every_row;
        }
    }
    return found != 0;
}

bool BarrierMap::has_square_in(int top, Span span) const {
    std::uint64_t found = 0;
    for (int left = span.left & -side; left < span.right; left += side) {
        found |= block_at({left, top}).squares >> (top & (side - 1)) &
                 bit_range((span.left - left) / square,
                           std::min((span.right - left + square - 1) / square, square));
    }
    return found != 0;
}

} // namespace corridor
