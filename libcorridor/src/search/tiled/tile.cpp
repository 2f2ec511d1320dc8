#include "search/tiled/tile.hpp"

#include <bit>
#include <queue>

namespace corridor {

Tile::Tile(int neighbours, int groups) : m_moves(moves_for(neighbours)) {
    m_totals.fill(infinity);
    for (int x = 0; x < tile_side; ++x) {
        m_slots[x] = static_cast<std::uint8_t>(x % groups * (tile_side / groups) + x / groups);
    }
}

std::uint32_t Tile::reached_by(std::size_t move, int y, std::uint32_t cells) const {
    std::uint32_t reached = 0;
    for (; cells != 0; cells &= cells - 1) {
        const Cell cell{std::countr_zero(cells), y};
        reached |= static_cast<std::uint32_t>(arrive(cell, move) <= total(cell)) << cell.x;
    }
    return reached;
}

void Tile::settle_with_heap() {
    using Entry = std::pair<double, int>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open;
    const auto relax_from = [&](Cell cell) {
        for (std::size_t move = 0; move < m_moves.size(); ++move) {
            const Cell next = cell + m_moves[move];
            if (!tile_window.contains(next) || total(next) <= total(cell)) {
                continue;
            }
            if (const double offer = arrive(next, move); offer < total(next)) {
                total(next) = offer;
                open.emplace(offer, tile_offset(next));
            }
        }
    };
    for (int index = 0; index < tile_cells; ++index) {
        if (const Cell cell{index % tile_side, index / tile_side}; total(cell) < infinity) {
            relax_from(cell);
        }
    }
    while (!open.empty()) {
        const auto [reached, index] = open.top();
        open.pop();
        if (const Cell cell{index % tile_side, index / tile_side}; reached == total(cell)) {
            relax_from(cell);
        }
    }
}

std::unique_ptr<Tile> make_tile(const StepModel& model, Direction direction) {
    return sweeps_cover(model) ? make_sweep_tile(model) : make_weighted_tile(model, direction);
}

} // namespace corridor
