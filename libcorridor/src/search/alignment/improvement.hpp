#pragma once

#include "search/alignment/problem.hpp"

namespace corridor {

/// The best alignment that can be found from `start`, which keeps every rule, with an amount of
/// work in proportion to `effort`. The result does not depend on the threads.
Vertices improved(const AlignmentProblem& problem, Vertices start, double effort,
                  const Context& context);

/// The best alignment that a short search finds within `distance` metres of a route on the grid;
/// without vertices if it finds none.
Vertices aligned_near(const AlignmentProblem& problem, const Path& route, double distance,
                      double effort);

} // namespace corridor
