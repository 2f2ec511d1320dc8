#pragma once

#include "facility/road/grading.hpp"

namespace corridor {

/// Nearly a grading's profile, with few vertical points. Each curve replaces a run of short ones,
/// between the same two grades. That keeps every limit, and adds at most about `share` to the
/// cost of the earthworks that it moves.
Profile with_few_curves(const RoadLine& line, const Grading& grading,
                        std::span<const Structure> structures, double share);

} // namespace corridor
