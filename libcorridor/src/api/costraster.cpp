#include "api/costraster.hpp"

#include "api/outputs.hpp"
#include "cost/cost_grid.hpp"
#include "cost/cost_raster.hpp"
#include "io/output/driver.hpp"

namespace corridor {

void CostRasterRequest::check() const {
    only_with({dem.metres_per_unit, elevation_weight, elevation_base, slope_weight, max_elevation,
               max_slope},
              dem.path);
    if (!dem.path && !like && !(extent && resolution)) {
        throw UsageError("there is no grid. Give --dem, --like, or --extent and --resolution.");
    }
    for (const std::string& layer : *layers) {
        parse_layer_rule(layer, *scale);
    }
}

Tally run_costraster(const CostRasterRequest& request, const Context& context) {
    request.check();
    Outputs outputs(context, request.output);
    Output& output = outputs.primary();
    choose_driver(output, DataKind::raster); // refuses a wrong format before the work

    const Recipe recipe{*request.dem.path,
                        request.dem.metres_per_unit.if_given(),
                        {*request.base, request.elevation_weight.if_given(),
                         request.elevation_base.if_given(), *request.slope_weight,
                         *request.max_elevation, *request.max_slope},
                        *request.scale,
                        *request.rules,
                        *request.layers};
    const GridRequest grid{*request.like, request.extent.if_given(), request.resolution.if_given(),
                           *request.crs};
    Tally tally =
        write_cost_raster(output, CostModel(context, recipe, choose_grid(context, grid, recipe)));
    outputs.commit();
    return tally;
}

} // namespace corridor
