#include "plan/cost_surface.hpp"

#include "cost/cost_grid.hpp"
#include "cost/rule_crossings.hpp"

namespace corridor {

void check_ranges(const TerrainCosts& terrain) {
    zero_or_more.check("base", terrain.base);
    zero_or_more.check("elevation-weight", terrain.elevation_weight);
    zero_or_more.check("slope-weight", terrain.slope_weight);
    if (terrain.max_slope != infinity) {
        Range{0, 90, "an angle from 0 to 90 degrees"}.check("max-slope", terrain.max_slope);
    }
}

CostSurface plan_cost_surface(const Recipe& recipe, const GridRequest& grid,
                              const Context& context) {
    const Job job(context);
    check_ranges(recipe.terrain);
    if (recipe.dem.empty() && grid.like.empty() && !(grid.extent && grid.resolution)) {
        throw UsageError("a cost surface needs a grid: a DEM's, another raster's, or an extent and "
                         "a resolution.");
    }
    const auto model =
        std::make_shared<const CostModel>(context, recipe, choose_grid(context, grid, recipe));
    Site site{std::make_shared<CachedRaster>(
        computed_raster(model->grid(), [model](const Window& window, Plane<double> out) {
            model->evaluate(window, out);
        }))};
    if (!crossing_rules_of(*model).empty()) {
        const auto give = [model, &context](const CrossingIndex::Sink& sink) {
            std::ranges::for_each(crossing_lines_of(*model, context), sink);
        };
        site.crossing_lines = std::make_shared<CrossingLines>(give, model->grid());
    }
    return {model, std::move(site)};
}

} // namespace corridor
