#include "search/model/stencil.hpp"

#include "plane/walk.hpp"

#include <array>

namespace corridor {

Stencil::Stencil(Cell offset) : move(offset) {
    walk_segment(centre_of({}), centre_of(move), [this](Cell cell, double from, double to) {
        if (!pieces.empty()) {
            if (const Cell last = pieces.back().cell; last.x != cell.x && last.y != cell.y) {
                corners.emplace_back(Cell{last.x, cell.y}, Cell{cell.x, last.y});
            }
        }
        pieces.push_back({cell, to - from});
        return true;
    });
    HeightSamples along(move);
    samples.resize(static_cast<std::size_t>(sample_count(move)) + 1);
    std::generate(samples.begin() + 1, samples.end(), [&along] { return along.next(); });
}

std::span<const Cell> moves_for(int neighbours) {
    // clang-format off
    static constexpr std::array<Cell, 32> moves{{
        {1, 0}, {-1, 0}, {0, 1}, {0, -1},
        {1, 1}, {-1, -1}, {-1, 1}, {1, -1},
        {2, 1}, {-2, -1}, {-2, 1}, {2, -1}, {1, 2}, {-1, -2}, {-1, 2}, {1, -2},
        {3, 1}, {-3, -1}, {-3, 1}, {3, -1}, {1, 3}, {-1, -3}, {-1, 3}, {1, -3},
        {3, 2}, {-3, -2}, {-3, 2}, {3, -2}, {2, 3}, {-2, -3}, {-2, 3}, {2, -3}}};
    // clang-format on
    return std::span(moves).first(static_cast<std::size_t>(neighbours));
}

} // namespace corridor
