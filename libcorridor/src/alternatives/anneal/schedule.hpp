#pragma once

#include "base/random.hpp"

#include <cmath>
#include <optional>
#include <string>
#include <vector>

namespace corridor {

/// A geometric cooling schedule.
struct Schedule {
    double first = 0;
    double last = 0;
    double cooling = 0;
    int chain_length = 0; ///< moves at each temperature

    /// Every temperature above the last. Throws UsageError if there are none, or too many moves.
    std::vector<double> temperatures() const;
};

/// The state of a run after one temperature; step 0 is the start.
struct TraceRow {
    std::int64_t run = 0;
    std::int64_t step = 0;
    double temperature = 0;
    double cost = 0;
    std::optional<double> best_cost;
    std::int64_t accepted = 0;
};

} // namespace corridor
