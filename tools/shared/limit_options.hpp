#pragma once

#include "route/limits.hpp"
#include "shared/command_line.hpp"

namespace corridor::tools {

/// Adds --max-turn, --min-leg, --max-grade and --row-width to the present section.
void declare_limits(CommandLine& line, Limits& limits);

} // namespace corridor::tools
