#pragma once

#include "cost/cost_grid.hpp"
#include "cost/cost_model.hpp"
#include "plan/site.hpp"

namespace corridor {

struct CostSurface {
    std::shared_ptr<const CostModel> model; ///< which also explains the costs
    Site site; ///< its costs and crossing lines, worked out as they are read
};

/// Throws RangeError.
void check_ranges(const TerrainCosts& terrain);

/// Applies a recipe to a grid. The result refers to `context`, which must outlive it.
CostSurface plan_cost_surface(const Recipe& recipe, const GridRequest& grid,
                              const Context& context);

} // namespace corridor
