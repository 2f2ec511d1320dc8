#pragma once

#include "route/crossing_rules.hpp"
#include "search/model/term.hpp"

namespace corridor {

/// Charges each crossing of a line, and bars those that its rules forbid.
TermPtr crossing_term(CrossingRules rules, Grid grid);

} // namespace corridor
