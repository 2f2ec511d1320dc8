#pragma once

#include "alternatives/anneal/annealing.hpp"
#include "alternatives/diversity.hpp"

namespace corridor {

/// Temperatures are shares of the extra cost of an alternative in the starting set.
inline constexpr Schedule guided_schedule{0.2, 0.004, 0.96, 50};
inline constexpr double guided_segment = 1;
inline constexpr int guided_runs = 2;

/// Anneals a whole set of routes. Each run is an independent chain and gives its best set, which is
/// on the grid never worse than that of either classic method. `initial` routes join the starting
/// set.
Annealed anneal_guided(const AlternativesProblem& problem, const std::vector<Path>& initial,
                       const AnnealSettings& settings, const Context& context);

/// The routes of the run whose set has the best `rank_of`.
std::vector<Route> best_run(const AlternativesProblem& problem, std::vector<Route> routes);

} // namespace corridor
