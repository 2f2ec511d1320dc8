#include "search/model/moves.hpp"

#include <array>

namespace corridor {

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
