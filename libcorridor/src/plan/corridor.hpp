#pragma once

#include "plan/site.hpp"
#include "routing/cost_corridor.hpp"

namespace corridor {

struct CorridorOptions {
    RouteSettings search{}; ///< for steps, with no limit or price on bends
    Margin margin{};

    /// Throws RangeError.
    void check_ranges() const;
};

struct CostCorridor {
    Region cells;
    double optimum = 0;
};

/// The cells that some route between two ends passes which is within a margin of the optimum, and
/// those of the routes in `held`. `places` are those of the ends, if they are known. Throws
/// NoRouteError.
CostCorridor plan_corridor(const Site& site, const std::array<Region, 2>& ends,
                           const RouteSet& held, const CorridorOptions& options,
                           const Context& context, std::span<const Place> places = {});

} // namespace corridor
