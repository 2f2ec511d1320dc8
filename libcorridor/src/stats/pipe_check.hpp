#pragma once

#include "stats/assessment.hpp"

namespace corridor {

/// Adds the faults of a route's pumps, reducers, drills and trench, with none of the code that
/// designs them. Takes the costs of the lines that are drilled under off its crossings.
void check_pipeline(Assessment& assessment, const BuildingGround& ground);

} // namespace corridor
