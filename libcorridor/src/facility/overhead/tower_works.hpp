#pragma once

#include "facility/overhead/route_survey.hpp"

namespace corridor {

/// The price and the layers of some towers, whatever limits they break. Throws NoRouteError where
/// one has no ground to stand on.
Works tower_works(const RouteSurvey& route, std::span<const SpottedTower> towers);

} // namespace corridor
