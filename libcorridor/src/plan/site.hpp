#pragma once

#include "route/route_set.hpp"
#include "routing/anchoring.hpp"
#include "routing/place.hpp"
#include "stats/assessment.hpp"

namespace corridor {

/// The open inputs that routes are planned on. Copies share them, and threads may too.
struct Site {
    CachedRasterPtr costs;     ///< per metre, and limited to the corridor if there is one
    CachedRasterPtr heights{}; ///< metres, on the same grid; null without a DEM
    RasterSourcePtr dem{};     ///< the heights on their own cells, if those may be others
    std::shared_ptr<const CrossingLines> crossing_lines{};
    std::string name = "the costs"; ///< for messages
    // For a facility.
    std::function<Terrain()> terrain{}; ///< without it, `heights` serve
    Overlays overlays{};

    const Grid& grid() const { return costs->grid(); }
};

/// A raster of totals has no bends, so the approaches of crossing lines do not bear on it.
enum class Goal { routes, totals };

/// What a search on a site minimises. Throws UsageError if the settings are wrong, or do not suit
/// it.
Objective objective_for(const Site& site, RouteSettings settings, Goal goal = Goal::routes);

/// For routes from the first of some places to the last. One that must pass elsewhere too may have
/// to cross the line that it ends on, and then pays for every crossing.
Objective objective_between(const Site& site, const RouteSettings& settings,
                            std::span<const Place> places);

/// The cells of the start, the via places and the end. Throws UsageError unless each has some.
std::vector<Region> stops_of(std::span<const Place> places);

/// Nothing if the site has no heights.
std::optional<BuildingGround> building_ground_of(const Site& site);

/// What the site has for routes to be judged on, without a design.
AssessmentInputs assessment_inputs_for(const Site& site, const Pricing& pricing);

/// A search's routes as a set, with where they pass any `vias`, after warning of what the search
/// could not see in them.
RouteSet finished_set(const Site& site, const Objective& objective, std::vector<Route> routes,
                      const Context& context, std::span<const Region> vias = {});

} // namespace corridor
