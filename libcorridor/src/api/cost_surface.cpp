#include "api/options.hpp"
#include "api/result.hpp"
#include "cost/cost_raster.hpp"
#include "cost/rule_crossings.hpp"
#include "files/crossing_file.hpp"

namespace corridor {
namespace {

/// The costs of a model that have been worked out already.
RasterSourcePtr costs_in(const plan::Raster& raster, const Grid& grid) {
    return computed_raster(grid, [cells = std::get<const float*>(raster.cells),
                                  all = grid.window()](const Window& window, Plane<double> out) {
        for_each_cell(window, [&](Cell cell) {
            const float cost = cells[all.offset(cell)];
            out[cell - window.origin()] = std::isnan(cost) ? infinity : cost;
        });
    });
}

void add_costs(Findings& findings, const std::shared_ptr<const CostModel>& model) {
    // The recipe in the raster's metadata names the sources, so it keeps them.
    findings.add_raster("cost", [model, sources = findings.sources](const Context& context) {
        plan::Raster raster;
        evaluate_costs(*model, context, [&](const RasterSource& costs) {
            raster = plain_raster(costs, CellType::float32, context);
        });
        raster.metadata = cost_metadata(*model, "");
        raster.owner =
            std::make_shared<std::pair<std::shared_ptr<const void>, std::vector<plan::Source>>>(
                raster.owner, sources);
        return raster;
    });
    const OnDemand<plan::Raster> cells = findings.rasters.front().second;
    findings.files.emplace_back("output", [model, cells](Output& output) {
        const auto write = [&](const RasterSource& costs) {
            write_cost_raster(output, costs, *model);
        };
        if (cells.is_made()) {
            write(*costs_in(cells.get(output.context()), model->grid()));
        } else {
            evaluate_costs(*model, output.context(), write);
        }
    });
    findings.picture = [model, cells](const Context& context) {
        return picture_of(
            std::make_shared<CachedRaster>(costs_in(cells.get(context), model->grid())), nullptr);
    };
}

void add_crossing_lines(Findings& findings, const std::shared_ptr<const CostModel>& model) {
    const OnDemand<std::vector<CrossingLine>> lines(
        [model](const Context& context) { return crossing_lines_of(*model, context); });
    const Grid& grid = model->grid();
    findings.files.emplace_back("crossing_lines", [lines, &grid](Output& output) {
        write_layers(output, grid.crs(), {crossing_lines_layer(lines.get(output.context()), grid)});
    });
    findings.crossing_rules = crossing_rules_of(*model);
    findings.add_layer("crossing_lines", [lines, &grid](const Context& context) {
        return plain_layer(crossing_lines_layer(lines.get(context), grid), grid.crs());
    });
    findings.input_layers = {"crossing_lines"};
}

} // namespace

plan::Result plan::cost_surface(const CostSurfaceOptions& options, const Control& control) {
    return result_of(nullptr, control, [&](Findings& findings, const Context& context) {
        const auto model =
            plan_cost_surface(own_options(options), grid_request_of(options), context).model;
        findings.sources = {options.rules, options.dem};
        for (const Rule& rule : model->rules()) {
            findings.sources.emplace_back(rule.source);
        }
        add_costs(findings, model);
        add_crossing_lines(findings, model);
    });
}

} // namespace corridor
