#pragma once

#include "base/memory.hpp"
#include "search/model/stencil.hpp"
#include "search/tiled/tile.hpp"

namespace corridor {

/// What every step inside one tile costs, under any model. A backward search takes each step
/// against the direction of travel, and pays what travel would.
class StepWeights {
  public:
    StepWeights(const StepModel& model, Direction direction);
    StepWeights(const StepWeights&) = delete;
    StepWeights& operator=(const StepWeights&) = delete;

    void load(Cell origin);

    bool passable(Cell cell) const { return m_costs.data()[tile_offset(cell)] < infinity; }

    /// By the cell that the move ends in; infinite where it is barred or starts outside the tile.
    const double* of(std::size_t move) const { return m_by_move[move]; }

  private:
    void price_ground(const TileSteps& steps, int first_row) const;

    TileValues m_costs;
    const StepModel& m_model;
    Page m_weights;
    std::array<const double*, 32> m_by_move{};
    std::vector<TileSteps> m_priced; // the moves that are not mirrored from others
    std::vector<StepPricer> m_terms;
};

} // namespace corridor
