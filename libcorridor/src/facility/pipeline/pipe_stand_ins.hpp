#pragma once

#include "facility/pipeline/reach.hpp"

namespace corridor {

/// The first minds what a trench or a drill costs. The others also keep to heights at which the
/// line would need fewer stations, or less power, than it does along a `known` course. They refer
/// to the surveyor.
std::vector<StandIn> pipe_stand_ins(const ReachSurveyor& surveyor, const Design& design,
                                    double typical_cost, const Course& known);

} // namespace corridor
