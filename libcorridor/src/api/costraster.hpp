#pragma once

#include "api/request_parts.hpp"
#include "cost/cost_model.hpp"
#include "cost/grid_request.hpp"
#include "io/output/output.hpp"

namespace corridor {

/// What corridor-costraster(1) takes.
struct CostRasterRequest {
    FileName rules{"rules"};
    Parameter<std::vector<std::string>> layers{"layer"};
    Parameter<PenaltyScale> scale{"scale", Recipe{}.scale};

    Parameter<double> base{"base", TerrainCosts{}.base};
    DemRequest dem;
    Parameter<double> elevation_weight{"elevation-weight"};
    Parameter<double> elevation_base{"elevation-base"};
    Parameter<double> slope_weight{"slope-weight"};
    Parameter<double> max_elevation{"max-elevation", infinity};
    Parameter<double> max_slope{"max-slope", infinity};

    FileName like{"like"};
    Parameter<Box> extent{"extent"};
    Parameter<std::array<CellSide, 2>> resolution{"resolution"};
    Parameter<std::string> crs{"dst-crs"}; ///< WKT

    OutputRequest output;
    FileName crossing_lines{"crossing-lines"};

    void check() const;
};

Tally run_costraster(const CostRasterRequest& request, const Context& context);

} // namespace corridor
