#pragma once

#include "facility/road/figures.hpp"

namespace corridor {

/// It refers to `road` and `ground`. Its stations are about `step` apart, or farther if it is
/// coarse.
std::unique_ptr<Estimate> road_estimate(const Road& road, const BuildingGround& ground,
                                        GivenLevels levels, double step, Estimate::Grain grain);

} // namespace corridor
