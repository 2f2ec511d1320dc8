#pragma once

#include "search/tiled/cheapest.hpp"

namespace corridor {

/// The cheapest route that passes some cell of each of `stops`, in order, exactly. It may double
/// back from one.
std::optional<Found> cheapest_path_via(const StepModel& model, std::span<const Region> stops,
                                       const SearchOptions& options = {});

} // namespace corridor
