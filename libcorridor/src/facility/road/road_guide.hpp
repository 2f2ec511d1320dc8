#pragma once

#include "facility/road/figures.hpp"

namespace corridor {

inline constexpr std::size_t kinds_of_road_guide = 4;

/// The cheapest way over a lattice of places and levels; empty if none is found.
Line road_guide(const Road& road, const BuildingGround& ground, const GuideRequest& request,
                GivenLevels levels);

} // namespace corridor
