#pragma once

#include "route/route.hpp"
#include "search/model/objective.hpp"

namespace corridor {

/// The cells that some route passes whose cost is at most `ceiling`, and those beside its diagonal
/// steps that the corner rule needs. So every such route can still be taken inside the corridor.
/// So can `held`, which are not barred, whatever they cost.
Region cost_corridor(const Objective& objective, const Region& from, const Region& to,
                     double ceiling, const std::vector<Route>& held, const Context& context);

} // namespace corridor
