#pragma once

#include "alternatives/anneal/annealing.hpp"
#include "alternatives/diversity.hpp"

namespace corridor {

/// Table 4 of Cruz-Chávez et al. (2020).
inline constexpr Schedule paper_schedule{0.9, 0.0001, 0.98, 10};
inline constexpr double paper_segment = 0.1;
inline constexpr int paper_runs = 1;

/// Their Algorithm 1: each run anneals one route, starting from each of `initial` by turns, and
/// gives the best that it saw. Without any, runs start from the route of fewest steps. The
/// problem's best route only gives the cells of its places.
Annealed anneal_as_in_paper(const AlternativesProblem& problem, std::vector<Path> initial,
                            const AnnealSettings& settings, bool keep_chain,
                            const Context& context);

/// Of ranked routes, each that differs from those already taken, up to the count wanted.
std::vector<Route> distinct_runs(const AlternativesProblem& problem, std::vector<Route> routes);

} // namespace corridor
