#pragma once

#include "plan/site.hpp"

namespace corridor {

struct RevisionOptions {
    // Each of these replaces what the routes record.
    GivenDesign given{};
    std::optional<Corners> corners{};
    std::optional<StepCost> step_cost{};
    std::optional<int> neighbours{};
    bool straighten = false;
    bool exact_ends = false;
    std::array<std::optional<Place>, 2> ends{};

    double effort = 1;
    /// For each metre that leaves the old line; by default, that line's mean cost a metre.
    std::optional<double> change_cost{};
};

/// Each route of a set, made feasible or better on a site with as little change as pays. Throws
/// NoRouteError.
RouteSet plan_revision(const Site& site, const RouteSet& old, const RevisionOptions& options,
                       const Context& context);

} // namespace corridor
