#pragma once

#include "base/random.hpp"
#include "grid/region.hpp"
#include "search/model/term.hpp"

// Plain algorithms that share nothing with the search, and seeded grids to compare them on.

namespace corridor::testing {

struct Landscape {
    Grid grid;
    std::vector<double> costs;

    double at(Cell cell) const {
        return grid.contains(cell) ? costs[grid.window().offset(cell)] : infinity;
    }
    CachedRasterPtr surface() const {
        return std::make_shared<CachedRaster>(stored_raster(grid, costs));
    }
    Cell random_open_cell(Random& random) const;
    /// The cells within `reach` of an open one.
    Region random_square(Random& random, int reach) const;
};

/// Zeros, barriers, spirals, extreme costs, oblong, sheared and row-by-row cells, by turns.
Landscape random_landscape(Random& random, int longest_side);

/// Every step of at most `reach` cells that passes no other cell centre.
std::vector<Cell> reference_moves(int neighbours);

/// Prices a step by cutting it into many equal slices, which never straddle a cell's edge.
double reference_step(const Landscape& land, const Pricing& pricing, Cell from, Cell move);

/// Dijkstra's algorithm on a binary heap. `step(from, move)` is a step's cost.
std::vector<double> reference_totals(const Landscape& land, const Path& sources, int neighbours,
                                     const std::function<double(Cell, Cell)>& step);

bool repeats_a_cell(const Path& path);

} // namespace corridor::testing
