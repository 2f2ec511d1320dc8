#pragma once

#include "route/route.hpp"
#include "stats/alignment.hpp"

namespace corridor {

/// What routes are judged on.
struct AssessmentInputs {
    CachedRasterPtr surface; ///< costs, limited to the corridor if there is one
    CachedRasterPtr ground;  ///< the same costs, without the corridor
    CachedRasterPtr heights; ///< may be null
    Pricing pricing;
    Limits limits;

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
    Cell first_cell{};
    Cell last_cell{};
    Alignment alignment{};
    std::optional<Relief> relief{};
    std::vector<Fault> faults{}; ///< the first obstacle, then the worst breach of each limit

    bool has_cost() const { return !route.price.obstacle; }
    bool feasible() const { return faults.empty(); }
};

Assessment assess(Route route, const AssessmentInputs& inputs);

} // namespace corridor
