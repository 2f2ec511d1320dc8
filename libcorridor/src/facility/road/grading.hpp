#pragma once

#include "facility/road/structures.hpp"

namespace corridor {

/// A profile with a vertical point at every station, whose curves meet halfway between them.
struct Grading {
    Profile profile;
    std::vector<double> earth_values; ///< what a cubic metre of cut is worth at each station
};

/// The cheapest profile, with its haul, for the structures of `guide`, and on its side of each
/// crossed line. It keeps the limits on grades and vertical curves, which allow a straight grade
/// between the ends; and those on levels as nearly as it can.
Grading cheapest_grading(const RoadLine& line, const std::vector<RoadLevel>& guide);

} // namespace corridor
