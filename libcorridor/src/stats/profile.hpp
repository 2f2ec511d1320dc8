#pragma once

#include "stats/assessment.hpp"

namespace corridor {

struct ProfilePoint : Station {
    double cost = 0; ///< so far; infinite from the first obstacle on
};

/// A route's stations, with its running cost.
std::vector<ProfilePoint> profile_of(const Route& route, const AssessmentInputs& inputs);

} // namespace corridor
