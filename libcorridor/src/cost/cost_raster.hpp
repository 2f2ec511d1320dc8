#pragma once

#include "cost/cost_model.hpp"
#include "io/output/output.hpp"

namespace corridor {

/// Stages the model's costs, with its recipe in the metadata. Tells the context what each rule did,
/// and warns of what is probably a mistake.
void write_cost_raster(Output& output, const CostModel& model);

} // namespace corridor
