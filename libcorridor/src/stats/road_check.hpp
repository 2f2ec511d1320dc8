#pragma once

#include "stats/assessment.hpp"

namespace corridor {

/// Adds the worst breach of each of a road's limits. The route has levels and works, of which only
/// the places of the stations and the structures are believed.
void check_road(Assessment& assessment, const BuildingGround& ground);

} // namespace corridor
