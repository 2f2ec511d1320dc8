#include "api/costraster.hpp"

#include "api/outputs.hpp"
#include "cost/cost_grid.hpp"
#include "cost/cost_raster.hpp"
#include "cost/rule_crossings.hpp"
#include "files/crossing_file.hpp"
#include "io/output/driver.hpp"

#include <fmt/core.h>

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
    Output* lines = outputs.extra(request.crossing_lines);
    if (lines != nullptr) {
        choose_driver(*lines, DataKind::vector);
    }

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
    const CostModel model(context, recipe, choose_grid(context, grid, recipe));
    const std::string crossing_rules = crossing_rules_of(model);
    if (lines != nullptr) {
        write_crossing_lines(*lines, crossing_lines_of(model, context), model.grid());
    }
    Tally tally = write_cost_raster(output, model);
    if (lines == nullptr && !crossing_rules.empty()) {
        context.warn(
            fmt::format("a raster cannot hold the crossings of these rules: {}. Write them with "
                        "--crossing-lines FILE, and give that to the other tools.",
                        crossing_rules));
    } else if (lines != nullptr && crossing_rules.empty()) {
        context.warn(fmt::format(
            "no rule has a crossing_cost, a min_angle or an approach, so {} has no lines.",
            lines->name()));
    }
    outputs.commit();
    return tally;
}

} // namespace corridor
