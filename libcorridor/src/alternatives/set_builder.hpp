#pragma once

#include "alternatives/diversity.hpp"

namespace corridor {

/// Prices a set of paths, the best one first, and ranks them. On the grid each is first fitted to
/// the limits on bends, and pushed away from the earlier ones until it differs enough again. One
/// that cannot be is left out.
std::vector<Route> build_route_set(const AlternativesProblem& problem, std::vector<Path> paths,
                                   const std::string& method,
                                   const std::function<void(double share)>& progress = {});

enum class ClassicMethod { gateway, penalty };

/// The best route and alternatives to it by one of the classic methods.
std::vector<Route> classic_alternatives(const AlternativesProblem& problem, ClassicMethod method,
                                        const Context& context);

} // namespace corridor
