#pragma once

#include "cost/cost_model.hpp"
#include "io/output/output.hpp"

namespace corridor {

/// Has `read` take each of the model's costs once. Then tells the context what each rule did, and
/// warns of what is probably a mistake.
void evaluate_costs(const CostModel& model, const Context& context,
                    const std::function<void(const RasterSource& costs)>& read);

/// The model's recipe and crossing rules, for a raster at `path`.
Metadata cost_metadata(const CostModel& model, const std::string& path);

/// Stages the costs of a model, with that metadata and a style.
void write_cost_raster(Output& output, const RasterSource& costs, const CostModel& model);

} // namespace corridor
