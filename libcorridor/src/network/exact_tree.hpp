#pragma once

#include "search/model/objective.hpp"

#include <span>
#include <vector>

namespace corridor {

struct Joining {
    std::vector<Path> paths{}; ///< none if there is no tree within the ceiling
    double work = 0;           ///< about a nanosecond, but the same on every machine
};

/// The cheapest paths inside a window that join some sets of cells, by the method of Dreyfus and
/// Wagner: a wave for each subset of all but the first. Each set is joined within itself already.
/// Memory and time double with each set.
Joining exact_tree(const Objective& objective, std::span<const Region> sets, const Window& window,
                   double ceiling, const Context& context);

} // namespace corridor
