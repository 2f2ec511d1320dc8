#pragma once

#include "search/model/stencil.hpp"

#include <array>

namespace corridor {

inline constexpr int tile_side = 32;
inline constexpr int tile_cells = tile_side * tile_side;
inline constexpr Window tile_window{0, 0, tile_side, tile_side};

/// A value for each cell of a tile, with room to read a row shifted past either end.
class TileValues {
  public:
    double* data() { return &m_values[guard]; }
    const double* data() const { return &m_values[guard]; }
    void fill(double value) { m_values.fill(value); }

  private:
    static constexpr int guard = 8;
    alignas(64) std::array<double, tile_cells + 2 * guard> m_values{};
};

/// Where a cell lies in a tile's values, or how far a step leads in them.
constexpr int tile_offset(Cell step) { return step.y * tile_side + step.x; }

/// The cells of a tile that a move can end in, having started inside it.
inline Window step_ends(Cell move) {
    return tile_window.clipped({move.x, move.y, tile_side + move.x, tile_side + move.y});
}

/// What one move costs from each cell of a tile, by the cell that it ends in.
struct TileSteps {
    Stencil stencil;
    double* weights = nullptr;

    Window ends() const { return step_ends(stencil.move); }

    /// Calls visit(top, bottom) for runs of those rows that have one scale.
    template <typename Visit> void for_each_scale(const Grid& grid, Visit visit) const {
        const Window cells = ends();
        const int rows = grid.has_one_scale() ? cells.height() : 1;
        for (int top = cells.top; top < cells.bottom; top += rows) {
            visit(top, top + rows);
        }
    }

    /// Calls visit(start, weights, count) for each row of steps. The first starts in `start`.
    template <typename Visit> void for_each_row(Visit visit) const {
        const Window cells = ends();
        for (int y = cells.top; y < cells.bottom; ++y) {
            visit(Cell{cells.left, y} - stencil.move, weights + tile_offset({cells.left, y}),
                  cells.width());
        }
    }
};

} // namespace corridor
