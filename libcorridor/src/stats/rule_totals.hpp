#pragma once

#include "stats/study.hpp"

namespace corridor {

struct RuleSources {
    std::string rules;       ///< the table
    std::string cost_raster; ///< its metadata has the rest of the recipe
    std::string dem{};       ///< stands in for the recipe's DEM if that is gone
};

/// Adds the terms and the schedule of crossings. Where the rules do not add up to the raster's
/// costs along the routes, it warns, and gives lengths and crossings but no costs.
void add_rules(Study& study, const Context& context, const RuleSources& sources);

} // namespace corridor
