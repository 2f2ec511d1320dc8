#pragma once

#include "route/route.hpp"

namespace corridor {

/// Drops the curves and the profile that a file states, unless they fit the route's line and its
/// levels, which may have been edited. Levels that are all 0 and have no profile are dropped too.
void keep_design_that_fits(Route& route, const Grid& grid);

} // namespace corridor
