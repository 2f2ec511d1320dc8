#pragma once

#include "grid/grid.hpp"

namespace corridor {

/// A place on the move, between the centres of two neighbouring cells.
struct Station {
    Cell under;
    Cell other;
    double other_share = 0;

    /// As `interpolate` gives it: a void beside the place is left out.
    double height(double at_under, double at_other) const {
        return at_other < infinity ? at_under * (1 - other_share) + at_other * other_share
                                   : at_under;
    }
};

/// A move's height is read where it starts, and then once for each column or row that it spans.
inline int station_count(Cell move) { return std::max(std::abs(move.x), std::abs(move.y)); }
Station station_of(Cell move, int index);

/// The cells that matter to a straight move, as offsets from the cell that it starts in.
struct Stencil {
    struct Share {
        Cell cell;
        double share = 0;
    };

    explicit Stencil(Cell offset);

    Cell move;
    std::vector<Share> pieces;                  ///< in order
    std::vector<std::pair<Cell, Cell>> corners; ///< the cells beside each corner passed
    std::vector<Station> stations;
};

} // namespace corridor
