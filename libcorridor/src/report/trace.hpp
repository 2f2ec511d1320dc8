#pragma once

#include "base/context.hpp"
#include "plane/cell.hpp"

namespace corridor {

/// One run of corridor-anneal: costs against steps.
struct TracedRun {
    Line cost;
    Line best_cost; ///< may be empty
};

/// Reads the table that corridor-anneal --trace writes.
std::vector<TracedRun> read_trace(const Context& context, const std::string& path);

} // namespace corridor
