#pragma once

#include "alternatives/anneal/annealing.hpp"
#include "io/vector/vector_writer.hpp"

namespace corridor {

inline constexpr std::array trace_columns{"run",  "step",      "temperature",
                                          "cost", "best_cost", "accepted"};
std::vector<Value> trace_values(const TraceRow& row);

/// The table that --trace writes.
std::string trace_csv(const std::vector<TraceRow>& rows);

/// The layer `chain`: the fields of a route, and the step and temperature of the trace. It refers
/// to its arguments, which must outlive it.
Layer chain_layer(const std::vector<Route>& chain, const std::vector<TraceRow>& trace,
                  const Grid& grid);

} // namespace corridor
