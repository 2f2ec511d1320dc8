#pragma once

#include "facility/terrain.hpp"
#include "io/output/output.hpp"
#include "route/route_set.hpp"

namespace corridor {

/// Stages the ground at the stations of routes that have works, as a PLS-CADD XYZ file.
void write_terrain(Output& output, const RouteSet& set, const BuildingGround& ground);

} // namespace corridor
