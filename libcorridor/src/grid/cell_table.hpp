#pragma once

#include "plane/cell.hpp"

#include <array>
#include <memory>

namespace corridor {

/// A value for each cell of a window, zero at first, stored only where cells have been touched.
template <typename Value> class CellTable {
  public:
    explicit CellTable(const Window& cells)
        : m_indices{0, 0, cells.right / side + 1, cells.bottom / side + 1},
          m_blocks(m_indices.size()) {}

    Value& operator[](Cell cell) {
        auto& block = m_blocks[m_indices.offset({cell.x / side, cell.y / side})];
        if (!block) {
            block = std::make_unique<Block>();
        }
        return (*block)[cell.y % side * side + cell.x % side];
    }

  private:
    static constexpr int side = 32;
    using Block = std::array<Value, side * side>;

    Window m_indices;
    std::vector<std::unique_ptr<Block>> m_blocks;
};

} // namespace corridor
