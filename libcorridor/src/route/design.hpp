#pragma once

#include "route/bend_cost.hpp"
#include "route/grade_table.hpp"
#include "route/limits.hpp"

#include <optional>

namespace corridor {

/// By the limit, and by the last class of bend.
inline double sharpest_turn_of(const Limits& limits, const std::optional<BendCost>& bend_cost) {
    return std::min(limits.max_turn, bend_cost ? bend_cost->sharpest() : 180);
}

/// What a route must keep to, and what it pays besides the ground and its crossings.
struct Design {
    Limits limits{};
    std::optional<BendCost> bend_cost{};
    double grade_cost = 0;
    std::optional<GradeTable> grade_table{};

    friend bool operator==(const Design&, const Design&) = default;
};

} // namespace corridor
