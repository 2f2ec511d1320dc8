#pragma once

#include "search/alignment/leg_walk.hpp"
#include "search/alignment/problem.hpp"

namespace corridor {

/// A route on the grid, if it keeps every limit, or else an alignment along it that does;
/// otherwise empty.
Vertices alignment_along(LegPricer& pricer, const Path& route, Random& random,
                         double thoroughness = 1);

/// Any alignment that keeps every limit, by ever finer walks until `most_work` is done.
Walked any_alignment(LegPricer& pricer, double most_work, Random& random,
                     const std::function<void(double share)>& progress = {});

/// Whether slopes seem to shut an end in: short walks from it run out of ways, though they get away
/// without the limit on grade. That is no proof.
bool is_shut_in_by_slopes(const AlignmentProblem& problem, End end, double most_work);

/// The best alignment that can be found from `start`, which keeps every rule, with an amount of
/// work in proportion to `effort`. The result does not depend on the threads.
Vertices improved(const AlignmentProblem& problem, Vertices start, double effort,
                  const Context& context);

/// The best alignment that a short search finds within `distance` metres of a route on the grid;
/// without vertices if it finds none.
Vertices aligned_near(const AlignmentProblem& problem, const Path& route, double distance,
                      double effort);

} // namespace corridor
