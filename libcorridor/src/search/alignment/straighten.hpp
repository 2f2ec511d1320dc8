#pragma once

#include "search/model/objective.hpp"

namespace corridor {

/// What a bend is worth when the planner has not said, judged from a route on the grid: a fifth of
/// its mean cost across a cell, raised until that halves its bends or would make it costlier.
double usual_bend_cost(const Objective& objective, const Path& route);

/// Few straight legs at any angle in place of a grid route, whose objective plus `bend_cost` for
/// each bend is no higher. They keep every limit that the route keeps, and pass the cells `pinned`.
Path straighten(const Objective& objective, const Path& route, double bend_cost,
                const Path& pinned = {});

} // namespace corridor
