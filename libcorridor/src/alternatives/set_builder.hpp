#pragma once

#include "alternatives/diversity.hpp"

namespace corridor {

/// Prices a set of paths, the best one first, and ranks them. On the grid each is first fitted to
/// the limits on bends, and pushed away from the earlier ones until it differs enough again. One
/// that cannot be is left out.
std::vector<Route> build_route_set(const AlternativesProblem& problem, std::vector<Path> paths,
                                   const std::string& method,
                                   const std::function<void(double share)>& progress = {});

/// The gateway method: of the cheapest routes through single cells, cheapest first, each that
/// differs from those already taken. A gateway that a route would have to turn back from is no use.
/// With via places, a route has a gateway between each two stops.
std::vector<Path> gateway_alternatives(const AlternativesProblem& problem, const Context& context);

/// The iterative penalty method. Each next route is the cheapest once the ground near each earlier
/// one carries a surcharge, and each surcharge is tuned to be no higher than it needs to be.
std::vector<Path> penalty_alternatives(const AlternativesProblem& problem, const Context& context);

/// The penalty method with the first surcharges that are high enough, for annealing to start from.
std::vector<Path> rough_penalty_alternatives(const AlternativesProblem& problem,
                                             const Context& context);

/// The best route and alternatives to it by one of the classic methods.
std::vector<Route> classic_alternatives(const AlternativesProblem& problem, ClassicMethod method,
                                        const Context& context);

} // namespace corridor
