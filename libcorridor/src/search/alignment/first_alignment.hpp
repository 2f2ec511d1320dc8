#pragma once

#include "search/alignment/leg_walk.hpp"

namespace corridor {

/// An alignment that follows `guide`, a route on the grid, and keeps every limit; if one does.
std::optional<Section> alignment_along(LegPricer& pricer, const Vertices& guide, Random& random);

/// Any alignment that keeps every limit, by ever finer walks until `most_work` is done.
Walked any_alignment(LegPricer& pricer, double most_work, Random& random,
                     const std::function<void(double share)>& progress = {});

} // namespace corridor
