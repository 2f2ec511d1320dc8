#pragma once

#include "stats/study.hpp"

#include <cstdint>

namespace corridor {

struct UncertaintyRequest {
    double share = 0;
    int draws = 1000;
    std::int64_t seed = 1;
};

/// Draws the weights of the study's rules, and gives each feasible route its chance and its regret,
/// and each weight its break-even factors. Throws DataError if the rules do not give the raster.
void add_uncertainty(Study& study, const Context& context, const UncertaintyRequest& request);

/// Then finds the optimum of each draw, and how often one passes near each cell.
void add_likelihood(Study& study, const Context& context);

// What those two share.

/// The index in `Factors` of a crossing line's rule, if the table has it.
std::optional<std::size_t> weight_of(const CrossingLine& line, const CostModel& model);

/// The layers of a window, once they are seen to give its costs. Throws DataError.
CostLayers checked_layers(const Study& study, const Window& window);

} // namespace corridor
