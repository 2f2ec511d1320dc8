#pragma once

#include "alternatives/diversity.hpp"

namespace corridor {

/// Turns grid routes, the best one first, into routes that can be built, cheapest first. Each is
/// fitted to the limits on bends and straightened, as the settings ask, and is pushed away from the
/// earlier ones until it differs enough again. One that cannot be is left out.
std::vector<Route> build_route_set(const AlternativesProblem& problem, std::vector<Path> paths,
                                   const std::string& method);

enum class ClassicMethod { gateway, penalty };

/// The best route and alternatives to it by one of the classic methods.
std::vector<Route> classic_alternatives(const AlternativesProblem& problem, ClassicMethod method,
                                        const Context& context);

} // namespace corridor
