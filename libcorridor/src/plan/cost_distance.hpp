#pragma once

#include "plan/site.hpp"

namespace corridor {

/// The least cost from a place to every cell.
class CostDistance {
  public:
    /// Searches as far as `max_cost`. The design can have no limit or price on bends.
    CostDistance(const Site& site, Place start, const RouteSettings& search, double max_cost,
                 const Context& context);
    CostDistance(const CostDistance&) = delete;
    CostDistance& operator=(const CostDistance&) = delete;

    /// Worked out as they are read.
    const RasterSource& totals() const { return *m_totals; }
    /// For each cell, the label of the part of the start that is cheapest to come from; the lowest,
    /// in a tie. Each part has one label. It may run while the totals are read, and refers to them.
    RasterSourcePtr allocate(std::span<const double> labels, const Context& context) const;

  private:
    Objective m_objective;
    Place m_start;
    RasterSourcePtr m_totals;
};

} // namespace corridor
