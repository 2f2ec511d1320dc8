#pragma once

#include "cost/cost_model.hpp"
#include "route/crossing_line.hpp"

namespace corridor {

/// The names of the rules that have crossings, for people; empty if none has.
std::string crossing_rules_of(const CostModel& model);

/// Their lines near the grid, in the order of the rules.
std::vector<CrossingLine> crossing_lines_of(const CostModel& model, const Context& context);

} // namespace corridor
