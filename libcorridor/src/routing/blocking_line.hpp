#pragma once

#include "route/crossing_rules.hpp"

#include <optional>

namespace corridor {

/// Where a route crosses a line in a way that the line forbids.
struct BlockingLine {
    Point place;
    const CrossingIndex::Terms* terms = nullptr;
};

/// Of the crossings at which `route` breaks a line's `limit`, which is its least angle or its
/// approach, the one that is nearest to `near`.
std::optional<BlockingLine> blocking_line(const CrossingRules& rules,
                                          double CrossingIndex::Terms::*limit, const Line& route,
                                          Point near, const Grid& grid);

} // namespace corridor
