#pragma once

#include "facility/overhead/spotter.hpp"
#include "route/chainage.hpp"

namespace corridor {

/// A whole route, surveyed closely. It refers to the surveyor.
struct RouteSurvey {
    /// There is a station at each bend and pin, at each `step` from there, and at each of `towers`
    /// that is on the line. Throws NoRouteError for a line without length.
    RouteSurvey(const Surveyor& by, const Route& route, double step, const Line& pins,
                std::span<const Tower> towers);

    const Surveyor& surveyor;
    Chainage chainage;
    Interval open; ///< the chainages between the lines that it joins
    LineSurvey survey;

    /// "chainage 1200 m (591015,4926975)"
    std::string describe(double metres) const;
};

/// The cheapest among its stations. Throws UnbuildableError, which says where and why there are
/// none.
std::vector<SpottedTower> cheapest_towers(const RouteSurvey& route, double step, double keeping);

} // namespace corridor
