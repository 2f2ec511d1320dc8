#pragma once

#include "search/alignment/leg_walk.hpp"

namespace corridor {

/// A route on the grid, if it keeps every limit, or else an alignment along it that does;
/// otherwise empty.
Vertices alignment_along(LegPricer& pricer, const Path& route, Random& random,
                         double thoroughness = 1);

/// Any alignment that keeps every limit, by ever finer walks until `most_work` is done.
Walked any_alignment(LegPricer& pricer, double most_work, Random& random,
                     const std::function<void(double share)>& progress = {});

} // namespace corridor
