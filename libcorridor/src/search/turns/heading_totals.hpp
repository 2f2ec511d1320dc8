#pragma once

#include "base/memory.hpp"
#include "search/model/objective.hpp"
#include "search/tiled/cheapest.hpp"
#include "search/turns/heading_block.hpp"

namespace corridor {

/// A lower bound on what is left to pay from each state of a `HeadingGraph`, turns and legs
/// included.
///
/// It is the exact total in a graph that holds all of that one's ways, at costs rounded down to
/// whole units, and a few more: a long least leg may be cut short, as may any near a via place. So
/// it is a consistent estimate, and stays one where it is held to a cap beyond the search's reach.
class HeadingTotals {
  public:
    /// Totals of up to some eight times `scale` are told apart.
    HeadingTotals(const Objective& objective, std::span<const Region> stops,
                  const BendCost& bend_cost, double scale, const SearchOptions& options);

    /// Infinite only where there is no way.
    double at(Cell cell, std::size_t stage, std::size_t move) const {
        const Units units = units_at(m_stages[stage], cell, move);
        return units < barred_units ? units * m_unit : infinity;
    }

  private:
    struct Stage {
        std::vector<Page> blocks;
        Units cap = barred_units;
    };
    class Spread;

    Units units_at(const Stage& stage, Cell cell, std::size_t move) const;

    double m_unit;
    int m_margin;
    int m_side;
    Window m_indices; // of the blocks
    std::vector<Stage> m_stages;
};

} // namespace corridor
