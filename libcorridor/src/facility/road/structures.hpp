#pragma once

#include "facility/road/level_search.hpp"
#include "facility/road/stations.hpp"

// Where a road has bridges and tunnels. A limit that cannot be kept is broken as little as it can
// be. `earth_values` are what a cubic metre of cut is worth at each station, to the balance of
// earth.
namespace corridor {

/// The levels of a road's first and last stations.
using EndLevels = std::array<double, 2>;

/// For each station, over all levels, on plane sections and without vertical curves.
std::vector<RoadLevel> rough_levels(const RoadLine& line, EndLevels ends,
                                    std::span<const double> earth_values);

/// The same near those, on true sections, and nearly within the limits on vertical curves.
std::vector<RoadLevel> curved_levels(const RoadLine& line, const std::vector<RoadLevel>& rough,
                                     std::span<const double> earth_values);

/// The cheapest for given levels. Structures cost their ends, so this too is a dynamic programme.
std::vector<Structure> structures_at(const RoadLine& line, std::span<const double> levels,
                                     std::span<const double> earth_values);

/// The cheapest works at given levels, of those that some values of earth lead to.
RoadQuantities quantities_at(const RoadLine& line, std::span<const double> levels);

} // namespace corridor
