#pragma once

#include "search/model/objective.hpp"

namespace corridor {

/// Why no route joins `stops`, and what to change. Finds out by lifting one restraint at a time.
std::string explain_no_route(const Objective& objective, std::span<const Region> stops,
                             double max_cost, int threads);

} // namespace corridor
