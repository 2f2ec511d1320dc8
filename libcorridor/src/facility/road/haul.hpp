#pragma once

#include "facility/road/figures.hpp"

namespace corridor {

/// How the earth along a road is moved. Volumes are cubic metres as they are cut.
struct MassHaul {
    std::vector<double> carried{}; ///< onward from each place; negative if it comes back
    double waste = 0;
    double shortage = 0;
    double moment = 0; ///< the volumes times the kilometres that they go

    double cost(const Road& road) const {
        return waste * road.waste_cost + shortage * road.shortage_cost() + moment * road.haul_cost;
    }
};

/// The cheapest, exactly, for surpluses at some chainages, where earth may be dumped or dug at any.
MassHaul cheapest_haul(const Road& road, std::span<const double> chainages,
                       std::span<const double> surpluses);

} // namespace corridor
