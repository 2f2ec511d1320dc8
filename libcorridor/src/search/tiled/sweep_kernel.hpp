#pragma once

#include "search/tiled/tile.hpp"

namespace corridor {

enum class Diagonals { free, one_side_open, both_sides_open, barred };

/// What is added to the steps between each row and the next, by their cell in the first of the two.
/// The cells are in the order of `SweepWork`.
struct SweepCharges {
    using Cells = std::array<double, tile_cells>;

    alignas(64) Cells straight{};
    alignas(64) Cells rightward{};
    alignas(64) Cells leftward{};
};

/// What the vector sweeps work on. With L lanes a row is 32 / L vectors, and column x is lane
/// x / (32 / L) of vector x % (32 / L). A cell's neighbours are then in the same lane of the
/// vectors beside its own, and only the first and last vector of a row need a lane shift.
struct SweepWork {
    using Cells = std::array<double, tile_cells>;
    using Lengths = std::array<double, tile_side>;

    alignas(64) Cells costs;
    alignas(64) Cells transposed_costs;
    alignas(64) Cells transposed_totals; ///< also where plain rows of costs are put for `prepare`

    // Half the length of a step in each row: by row, and by the slot of the row once transposed.
    alignas(64) Lengths down;
    alignas(64) Lengths across;
    alignas(64) Lengths diagonal;
    alignas(64) Lengths down_by_slot;
    alignas(64) Lengths across_by_slot;
    alignas(64) Lengths diagonal_by_slot;

    RowsAhead ahead; ///< the sweeps use it up

    Diagonals diagonals = Diagonals::free;
    const SweepCharges* charges = nullptr; ///< upright and then transposed; null if there are none
};

struct SweepKernel {
    int lanes = 1;

    /// Arranges the costs, and drops a corner rule that bars nothing here.
    void (*prepare)(SweepWork& work) = nullptr;

    /// Returns false if `most_sweeps` were not enough.
    bool (*settle)(SweepWork& work, double* totals, Cell hint, int most_sweeps) = nullptr;
};

/// The kernel for the widest instruction set that is allowed.
SweepKernel best_sweep_kernel();

} // namespace corridor
