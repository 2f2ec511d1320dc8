#pragma once

#include "route/bend_cost.hpp"
#include "route/grade_table.hpp"
#include "route/limits.hpp"

#include <optional>

namespace corridor {

/// What a route must keep to, and what it pays besides the ground and its crossings.
struct Design {
    Limits limits{};
    std::optional<BendCost> bend_cost{};
    double grade_cost = 0;
    std::optional<GradeTable> grade_table{};

    friend bool operator==(const Design&, const Design&) = default;
};

} // namespace corridor
