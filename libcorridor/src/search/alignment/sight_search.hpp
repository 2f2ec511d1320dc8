#pragma once

#include "search/alignment/problem.hpp"

#include <functional>

namespace corridor {

struct Sighted {
    Vertices vertices{};       ///< empty if none was found
    bool is_exhausted = false; ///< it found none with work to spare
};

/// Any alignment that keeps every limit, by legs of any length from each cell to all that can be
/// seen from it. That finds the few ways through narrow ground, where little is in sight; on open
/// ground it soon does `most_work`. The result is no optimum.
Sighted alignment_by_sight(LegPricer& pricer, double most_work,
                           const std::function<void(double share)>& progress = {});

} // namespace corridor
