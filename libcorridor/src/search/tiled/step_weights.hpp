#pragma once

#include "search/model/stencil.hpp"
#include "search/tiled/tile.hpp"

namespace corridor {

/// What every step inside one tile costs, under any model.
class StepWeights {
  public:
    StepWeights(const StepModel& model, Direction direction);

    void load(Cell origin);

    bool passable(Cell cell) const { return m_costs[tile_window.offset(cell)] < infinity; }

    /// By the cell that the move ends in; infinite where it is barred or starts outside the tile.
    const double* of(std::size_t move) const { return &m_weights[move * tile_cells]; }

  private:
    void add_ground(const Stencil& stencil, int top, double* weights) const;
    void add_grade(const Stencil& stencil, int top, double* weights) const;
    void bar_near_barriers(const Window& cells);
    void fit_footprints(const Window& cells);

    const StepModel& m_model;
    Direction m_direction;
    std::vector<Stencil> m_stencils;
    std::vector<double> m_costs;
    std::vector<double> m_heights;
    std::vector<double> m_weights;
    std::vector<Region> m_footprints;
    int m_footprints_top = 0;
};

} // namespace corridor
