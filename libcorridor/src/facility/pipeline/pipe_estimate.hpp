#pragma once

#include "facility/pipeline/reach.hpp"

namespace corridor {

/// It refers to the surveyor and the rules.
std::unique_ptr<Estimate> pipe_estimate(const ReachSurveyor& surveyor,
                                        const CrossingRules& crossings, double step,
                                        Estimate::Grain grain);

} // namespace corridor
