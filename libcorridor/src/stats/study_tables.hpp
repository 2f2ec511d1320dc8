#pragma once

#include "stats/result_table.hpp"
#include "stats/study.hpp"

// corridor-stats(1) describes every key, and promises to keep it.

namespace corridor {

Listing routes_listing(const Study& study);

/// Each group's baseline.
Listing baseline_listing(const Study& study);

/// The best, mean and sample standard deviation of each group's feasible routes.
Listing summary_listing(const Study& study);

Listing overlaps_listing(const Study& study);

/// One row for each route and term.
Listing rules_listing(const Study& study);

} // namespace corridor
