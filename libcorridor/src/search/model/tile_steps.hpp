#pragma once

#include "search/model/stencil.hpp"

#include <vector>

namespace corridor {

inline constexpr int tile_side = 32;
inline constexpr int tile_cells = tile_side * tile_side;
inline constexpr Window tile_window{0, 0, tile_side, tile_side};

/// What one move costs from each cell of a tile, by the cell that it ends in.
struct TileSteps {
    Stencil stencil;
    double* weights = nullptr;

    /// The cells of the tile that the move can end in, having started inside it.
    Window ends() const {
        const Cell move = stencil.move;
        return tile_window.clipped({move.x, move.y, tile_side + move.x, tile_side + move.y});
    }

    /// Calls visit(start, weights, count) for each row of steps. The first starts in `start`.
    template <typename Visit> void for_each_row(Visit visit) const {
        const Window cells = ends();
        for (int y = cells.top; y < cells.bottom; ++y) {
            visit(Cell{cells.left, y} - stencil.move, weights + tile_window.offset({cells.left, y}),
                  cells.width());
        }
    }
};

} // namespace corridor
