#pragma once

#include "stats/result_table.hpp"
#include "stats/study.hpp"

// corridor-stats(1) describes every key, and promises to keep it.

namespace corridor {

ResultTable routes_table(const Study& study);

/// Each group's baseline.
ResultTable baseline_table(const Study& study);

/// The best, mean and sample standard deviation of each group's feasible routes.
ResultTable summary_table(const Study& study);

ResultTable overlaps_table(const Study& study);

/// One row for each route and term.
ResultTable rules_table(const Study& study);

/// The totals of each network, and of each with each term.
ResultTable networks_table(const Study& study);
ResultTable network_rules_table(const Study& study);

ResultTable pinch_points_table(const Study& study);
ResultTable refusals_table(const Study& study);

// These two need the study's uncertainty.
ResultTable break_even_table(const Study& study);
/// One row for each draw and weight.
ResultTable draws_table(const Study& study);

} // namespace corridor
