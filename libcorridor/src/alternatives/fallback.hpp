#pragma once

#include "alternatives/diversity.hpp"

namespace corridor {

/// Throws UsageError for one that is too small for the cells.
void check_fallback_radius(double radius, const Grid& grid);

/// Gives the problem the rule that no disc of a radius may touch every route, and spare routes that
/// keep it. Ground round which no way is found becomes exempt, so that the rule is still kept
/// everywhere else.
void prepare_fallback(AlternativesProblem& problem, double radius, const Context& context);

/// Names each place where a finished set does not keep the rule, and the cause.
void warn_of_pinch_points(const AlternativesProblem& problem, const std::vector<Route>& routes,
                          const Context& context);

/// The same for routes that another search found, through some stops.
void warn_of_pinch_points(const std::vector<Route>& routes, std::span<const Region> stops,
                          double radius, const Grid& grid, const Context& context);

} // namespace corridor
