#pragma once

#include "alternatives/diversity.hpp"

namespace corridor {

/// The iterative penalty method. Each next route is the cheapest once the ground near each earlier
/// one carries a surcharge, and each surcharge is tuned to be no higher than it needs to be.
std::vector<Path> penalty_alternatives(const AlternativesProblem& problem, const Context& context);

/// The same with the first surcharges that are high enough, for annealing to start from.
std::vector<Path> rough_penalty_alternatives(const AlternativesProblem& problem,
                                             const Context& context);

} // namespace corridor
