#pragma once

#include "base/context.hpp"
#include "route/route_set.hpp"

namespace corridor {

/// Gives the routes of a pipeline the pumps and drills in their file's layers, which may have been
/// edited. A route whose line has left them gets none, with a warning.
void read_pipe_layers(const Context& context, const std::string& path, RouteSet& set);

} // namespace corridor
