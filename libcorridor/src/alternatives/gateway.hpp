#pragma once

#include "alternatives/diversity.hpp"

namespace corridor {

/// The gateway method: of the cheapest routes through single cells, cheapest first, each that
/// differs from those already taken. A gateway that a route would have to turn back from is no use.
/// With via places, a route has a gateway between each two stops.
std::vector<Path> gateway_alternatives(const AlternativesProblem& problem, const Context& context);

} // namespace corridor
