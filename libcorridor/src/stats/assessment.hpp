#pragma once

#include "facility/facility.hpp"
#include "route/design.hpp"
#include "route/ground_profile.hpp"
#include "route/route.hpp"
#include "stats/crossings.hpp"
#include "stats/hidden_faults.hpp"

namespace corridor {

/// What routes are judged on.
struct AssessmentInputs {
    CachedRasterPtr surface; ///< costs, limited to the corridor if there is one
    CachedRasterPtr ground;  ///< the same costs, without the corridor
    CachedRasterPtr heights; ///< may be null
    Pricing pricing;
    Design design;
    std::shared_ptr<const OwnDem> own_dem{}; ///< null if the heights are on the costs' cells
    std::shared_ptr<const CrossingCheck> crossings{}; ///< null without crossing lines
    bool prices_objective = false;                    ///< otherwise a route has only a cost
    CachedRasterPtr strip{}; ///< the costs across the right of way, if they are needed
    std::function<std::optional<BuildingGround>()> building_ground{};
    // These are set if the design has a facility, and there are heights.
    std::optional<BuildingGround> built_on{};
    std::shared_ptr<const Facility> facility{};

    const Grid& grid() const { return surface->grid(); }
    /// Sets the design, and what it needs of the costs.
    void hold_to(Design wanted);
    /// The options of the design that cannot be checked, for want of heights or of crossing lines.
    std::vector<std::string> unchecked() const;
    std::vector<std::string> wanting_overlays() const {
        return (built_on ? Overlays(*built_on) : Overlays()).wanting_for(design);
    }
    /// ", --footprint", for each overlay of the design.
    std::string overlay_options() const;
    /// Whether anything is wanting that its prices need.
    bool lacks_prices() const {
        return (!heights && (design.grade_cost > 0 || design.grade_table || design.facility)) ||
               !wanting_overlays().empty() || (!crossings && design.crossings.are_minded);
    }
};

/// `heights` may be null.
AssessmentInputs assessment_inputs(CachedRasterPtr surface, CachedRasterPtr heights,
                                   const Pricing& pricing);

struct ShapeFigures {
    std::int64_t bends = 0;
    double sharpest_turn = 0;          ///< degrees of deflection
    double shortest_leg = 0;           ///< metres
    double smallest_radius = infinity; ///< metres; zero at a corner
    bool has_arcs = false;
};

/// What can be said of one route by itself.
struct Assessment {
    Route route; ///< priced afresh
    double stated_cost = 0;
    std::optional<double> stated_objective{};
    Cell first_cell{};
    Cell last_cell{};
    Design design{}; ///< what it was checked against
    Layout layout{};
    ShapeFigures shape{};
    std::optional<CrossingAccount> crossings{};
    std::optional<Price> price{}; ///< the objective, in its parts
    std::optional<Relief> relief{};
    std::optional<Extreme> steepest_on_dem{};
    std::string why_no_works{};  ///< if its facility cannot be built
    std::vector<Fault> faults{}; ///< the first obstacle, then the worst breach of each limit

    /// Whether it costs what its file states, as it does unless it or the ground has changed.
    bool costs_as_stated() const { return route.reproduces(stated_cost, route.price.cost); }
    bool has_cost() const { return !route.price.obstacle; }
    /// As far as it could be checked.
    bool feasible() const { return faults.empty(); }
};

/// Under a facility, a route keeps its levels, towers or pipework, and one without any is given the
/// cheapest.
Assessment assess(Route route, const AssessmentInputs& inputs);

/// Whether a line, which may have been reversed in a GIS, suits the levels of the design's ends far
/// better the other way round.
bool runs_against_levels(const Route& route, const AssessmentInputs& inputs);

/// "WHAT at PLACE, against LIMIT".
void add_breach(Assessment& assessment, const Grid& grid, const std::string& what, Point place,
                const std::string& limit);

/// Passes on what the routes' facility has to say of them.
void warn_of_works(std::span<const Route> routes, const Context& context);

struct ProfilePoint : Station {
    double cost = 0; ///< so far; infinite from the first obstacle on
};

/// A route's stations, with its running cost.
std::vector<ProfilePoint> profile_of(const Route& route, const AssessmentInputs& inputs);

} // namespace corridor
