#pragma once

#include "facility/road/stations.hpp"

namespace corridor {

/// The quantities, the price and the schedules of a road at a profile.
Works road_works(const RoadLine& line, Profile profile);

} // namespace corridor
