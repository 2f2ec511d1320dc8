#pragma once

#include "alternatives/diversity.hpp"

namespace corridor {

/// The gateway method: of the cheapest routes through single cells, cheapest first, each that
/// differs from those already taken. A gateway that a route would have to turn back from is no use.
/// With via places, a route has a gateway between each two stops.
std::vector<Path> gateway_alternatives(const AlternativesProblem& problem, const Context& context);

/// The iterative penalty method. Each next route is the cheapest once the ground near each earlier
/// one carries a surcharge, and each surcharge is tuned to be no higher than it needs to be.
std::vector<Path> penalty_alternatives(const AlternativesProblem& problem, const Context& context);

/// The penalty method with the first surcharges that are high enough, for annealing to start from.
std::vector<Path> rough_penalty_alternatives(const AlternativesProblem& problem,
                                             const Context& context);

} // namespace corridor
