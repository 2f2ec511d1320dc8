#pragma once

#include "plan/alternatives.hpp"
#include "plan/revision.hpp"
#include "revision/reviser.hpp"

// What the calls of `plan` do where the design has a facility.
namespace corridor {

/// The places of one search.
struct FacilityStops {
    std::span<const Region> cells; ///< with the pins
    std::array<Line, 2> points{};  ///< of each end
};

/// The best route, or with a count in `diversity`, that many. `objective` is anchored, and `on_map`
/// is the best route without the facility, if that is known. Throws NoRouteError.
std::vector<Route> facility_routes(const Site& site, const Objective& objective,
                                   const FacilityStops& stops, BestRoute on_map,
                                   Diversity diversity, double max_cost, const Context& context);

/// `initial` routes are among the starts.
Alternatives facility_alternatives(const Site& site, const Objective& objective,
                                   const FacilityStops& stops, const AnnealOptions& options,
                                   std::vector<Route> initial, const Context& context);

/// `judge` has the objective's design. Throws NoRouteError.
Route facility_revision(const Site& site, const Objective& objective, const AssessmentInputs& judge,
                        const Reviser::Request& request, const Context& context);

/// As `add_reroutes`.
void add_facility_reroutes(Study& study, const Site& site, std::optional<double> change_cost,
                           const Context& context);

} // namespace corridor
