#pragma once

#include "search/model/objective.hpp"

namespace corridor {

/// Wherever a path comes back to a cell from `first` to `last`, or to within one step of it that
/// costs no more than the way round, cuts the way round out, unless that is to a via place.
void cut_spurs(const Objective& objective, Path& path, std::size_t first, std::size_t last,
               std::span<const Region> vias = {});

} // namespace corridor
