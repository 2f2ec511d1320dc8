#pragma once

#include "facility/road/structures.hpp"

namespace corridor {

/// The cheapest profile that can be found. Throws NoRouteError, which says where and why there is
/// none.
Profile cheapest_profile(const RoadLine& line, EndLevels ends);

/// Where a profile breaks its limits on levels.
struct LevelFault {
    double metres = 0;   ///< the sum of its excesses; zero if it keeps them all
    std::string worst{}; ///< "at chainage 120 m (...), the road ..."
    std::string remedy{};
};

LevelFault fault_in_levels(const RoadLine& line, const Profile& profile,
                           std::span<const Structure> structures);

} // namespace corridor
