#pragma once

#include "alternatives/anneal/annealing.hpp"
#include "io/vector/vector_writer.hpp"

namespace corridor {

/// The table that --trace writes.
std::string trace_csv(const std::vector<TraceRow>& rows);

/// The layer `chain`: the fields of a route, and the step and temperature of the trace. It refers
/// to its arguments, which must outlive it.
Layer chain_layer(const std::vector<Route>& chain, const std::vector<TraceRow>& trace,
                  const Grid& grid);

} // namespace corridor
