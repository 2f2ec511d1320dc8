#pragma once

#include "facility/overhead/survey.hpp"

namespace corridor {

/// It refers to the surveyor. `joined` is as for `Surveyor::site_cost`, at the ends.
std::unique_ptr<Estimate> tower_estimate(const Surveyor& surveyor, double step, double joined,
                                         Estimate::Grain grain);

} // namespace corridor
