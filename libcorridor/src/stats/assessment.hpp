#pragma once

#include "route/route.hpp"
#include "stats/dem_grade.hpp"

namespace corridor {

/// What routes are judged on.
struct AssessmentInputs {
    CachedRasterPtr surface; ///< costs, limited to the corridor if there is one
    CachedRasterPtr ground;  ///< the same costs, without the corridor
    CachedRasterPtr heights; ///< may be null
    Pricing pricing;
    Limits limits;
    std::shared_ptr<const OwnDem> own_dem{}; ///< null if the heights are on the costs' cells

    const Grid& grid() const { return surface->grid(); }
};

/// `heights` may be null.
AssessmentInputs assessment_inputs(CachedRasterPtr surface, CachedRasterPtr heights,
                                   const Pricing& pricing, const Limits& limits);

/// Why a route cannot be built.
struct Fault {
    std::string reason; ///< "crosses impassable ground at ..."
    Point place;        ///< in pixel coordinates
};

/// What can be said of one route by itself.
struct Assessment {
    Route route; ///< priced afresh
    double stated_cost = 0;
    Cell first_cell{};
    Cell last_cell{};
    Alignment alignment{};
    std::optional<Relief> relief{};
    std::optional<Extreme> steepest_on_dem{};
    std::vector<Fault> faults{}; ///< the first obstacle, then the worst breach of each limit

    bool has_cost() const { return !route.price.obstacle; }
    bool feasible() const { return faults.empty(); }
};

Assessment assess(Route route, const AssessmentInputs& inputs);

} // namespace corridor
