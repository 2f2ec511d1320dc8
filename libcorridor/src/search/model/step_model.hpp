#pragma once

#include "route/limits.hpp"
#include "route/price.hpp"

namespace corridor {

/// Which steps a route may take, and what each costs.
struct StepModel {
    RasterSourcePtr costs;
    int neighbours = 8;
    Pricing pricing{};

    /// Every step is 1 long, and a diagonal a hair more, so that on costs of 1 the cheapest route
    /// is the shortest of those with fewest steps. For 4 and 8 neighbours.
    bool counts_steps = false;

    RasterSourcePtr heights{}; ///< null if grade does not matter
    double max_grade = infinity;
    double grade_cost = 0;

    RasterSourcePtr
        barriers{}; ///< infinite where a step must keep `clearance` metres away; may be null
    double clearance = 0;

    const Grid& grid() const { return costs->grid(); }

    /// What climbing or falling `rise` metres in `run` metres adds; infinite if it is too steep.
    double grade_term(double rise, double run) const {
        // Written so that a void, which makes the rise infinite or NaN, fails the test.
        const double tens = rise * (10 / run);
        const double limit = std::min(max_grade * (1 + limit_tolerance / 2) / 10, 1e100);
        return std::abs(tens) <= limit ? grade_cost * run * tens * tens : infinity;
    }
};

} // namespace corridor
