#pragma once

#include "base/context.hpp"
#include "search/tiled/wave.hpp"

namespace corridor {

/// For every cell, the `total` of the seed that reaches it most cheaply; the lowest, in a tie.
/// `totals` is the accumulated cost from all the seeds together.
RasterSourcePtr allocation(const StepModel& model, const RasterSource& totals,
                           std::vector<Seed> labels, const Context& context);

} // namespace corridor
