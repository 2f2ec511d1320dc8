#pragma once

#include "network/tree.hpp"

namespace corridor {

struct Forest {
    std::vector<Path> paths;
    std::vector<std::size_t> parts; ///< for each terminal, the first that it can be joined to
};

/// Joins each part to whatever is nearest of the others, until none can be, as Boruvka's method
/// does. A path may end anywhere on an earlier one.
Forest greedy_forest(const Objective& objective, const Terminals& terminals,
                     const Context& context);

} // namespace corridor
