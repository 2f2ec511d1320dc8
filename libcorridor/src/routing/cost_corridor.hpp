#pragma once

#include "route/route_set.hpp"
#include "search/model/objective.hpp"

namespace corridor {

/// How much more than the optimum a route may cost.
struct Margin {
    std::optional<double> share{};
    double cost = 0;

    double over(double optimum) const { return optimum * (1 + share.value_or(0)) + cost; }
    /// "5%", or the cost.
    std::string text() const;
};

/// Those routes of a set that are not barred. Warns of the others, and of any beyond the margin.
std::vector<Route> routes_to_hold(const Objective& objective, const RouteSet& set, double optimum,
                                  const Margin& margin, const Context& context);

/// The cells that some route passes whose cost is at most `ceiling`, and those beside its diagonal
/// steps that the corner rule needs. So every such route can still be taken inside the corridor.
/// So can `held`, which are not barred, whatever they cost.
Region cost_corridor(const Objective& objective, const Region& from, const Region& to,
                     double ceiling, const std::vector<Route>& held, const Context& context);

} // namespace corridor
