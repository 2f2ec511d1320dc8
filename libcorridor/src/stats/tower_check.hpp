#pragma once

#include "stats/assessment.hpp"

namespace corridor {

/// Adds the worst breach of each of an overhead line's rules. Of the route's works, only the places
/// and the names of its towers are believed. `lines` may be null.
void check_towers(Assessment& assessment, const BuildingGround& ground, const CrossingCheck* lines);

} // namespace corridor
