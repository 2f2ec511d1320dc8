#pragma once

#include "stats/study.hpp"

namespace corridor {

/// Adds the terms of the study's model, and the schedule of crossings. `raster` names the costs.
/// Where the rules do not add up to the raster's costs along the routes, it warns, and gives
/// lengths and crossings but no costs.
void add_rules(Study& study, const Context& context, const std::string& raster);

} // namespace corridor
