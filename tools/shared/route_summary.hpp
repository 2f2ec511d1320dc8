#pragma once

#include "base/context.hpp"
#include "route/route.hpp"

namespace corridor::tools {

/// Tells the user what the routes cost.
void print_routes(const std::vector<Route>& routes, const Context& context);

} // namespace corridor::tools
