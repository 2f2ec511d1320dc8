#include "base/parse.hpp"
#include "cost/cost_grid.hpp"
#include "cost/cost_raster.hpp"
#include "io/output/driver.hpp"
#include "shared/surface_options.hpp"
#include "shared/tool.hpp"

#include <corridor/grid/error.hpp>

#include <malloc.h>

namespace corridor::tools {
namespace {

double parse_slope(const std::string& text) {
    const double degrees = parse_non_negative(text);
    if (degrees > 90) {
        throw UsageError("'" + text + "' is not an angle from 0 to 90 degrees");
    }
    return degrees;
}

/// Metres, which may be below sea level.
double parse_height(const std::string& text) {
    return text.starts_with('-') ? 0 - parse_distance(text.substr(1)) : parse_distance(text);
}

class CostRaster : public Tool {
  public:
    CommandLine declare() override {
        CommandLine line("corridor-costraster", "[--dem FILE] [--rules TABLE] [OPTION]... -o FILE",
                         "Make a cost raster from heights, and from rules that give penalties to "
                         "map layers and raster classes.");
        line.section("Rules");
        line.text("rules", "TABLE", "One rule a row: see man 5 corridor-rules.", m_recipe.rules);
        line.list("layer", "SOURCE=PENALTY", "One more rule, applied after the table's.",
                  m_recipe.layers);
        line.choice("scale",
                    "Penalties run from 0 to 10 and 10 forbids (default), or any number is a cost.",
                    m_recipe.scale, {{"paper", PenaltyScale::paper}, {"open", PenaltyScale::open}});
        declare_terrain(line);
        declare_grid(line);
        return line;
    }

    void check(const CommandLine& line) override {
        line.only_with({"dem-unit", "elevation-weight", "elevation-base", "slope-weight",
                        "max-elevation", "max-slope"},
                       line.given("dem"), "--dem");
        if (!line.given("dem") && !line.given("like") &&
            !(line.given("extent") && line.given("resolution"))) {
            throw UsageError("there is no grid. Give --dem, --like, or --extent and --resolution.");
        }
        for (const std::string& layer : m_recipe.layers) {
            parse_layer_rule(layer, m_recipe.scale);
        }
        m_recipe.dem = m_dem.raster.path;
        m_recipe.dem_unit = m_dem.raster.metres_per_unit;
    }

    void run(Invocation& invocation) override {
        const Context& context = invocation.context();
        Output& output = invocation.main_output();
        choose_driver(output, DataKind::raster); // refuses a wrong format before the work
        write_cost_raster(output,
                          CostModel(context, m_recipe, choose_grid(context, m_grid, m_recipe)));
    }

  private:
    void declare_terrain(CommandLine& line) {
        TerrainCosts& terrain = m_recipe.terrain;
        line.section("Terrain");
        line.value("base", "COST", "What a metre costs before anything is added (default 1).",
                   terrain.base, parse_non_negative);
        m_dem.declare(line, "Heights. Cells without one are impassable.");
        line.value("elevation-weight", "COST",
                   "Added for each metre above the elevation base (default: so that the highest "
                   "allowed ground adds 1).",
                   terrain.elevation_weight, parse_non_negative);
        line.value("elevation-base", "HEIGHT",
                   "The height that adds nothing (default: the lowest ground).",
                   terrain.elevation_base, parse_height);
        line.value("slope-weight", "COST", "Added for each degree of slope (default 0).",
                   terrain.slope_weight, parse_non_negative);
        line.value("max-elevation", "HEIGHT", "Forbid higher ground.", terrain.max_elevation,
                   parse_height);
        line.value("max-slope", "DEGREES", "Forbid steeper ground.", terrain.max_slope,
                   parse_slope);
    }

    void declare_grid(CommandLine& line) {
        line.section("Grid");
        line.text("like", "RASTER", "Take this raster's grid instead of the DEM's.", m_grid.like);
        line.value("extent", "XMIN,YMIN,XMAX,YMAX", "The area to cover, in the grid's CRS.",
                   m_grid.extent, parse_extent)
            .alias("-te")
            .up_to_words(4);
        line.value("resolution", "SIZE[,SIZE]",
                   "The width and height of a cell: in the CRS's unit, or with a unit as in 30m.",
                   m_grid.resolution, parse_resolution)
            .alias("-tr")
            .up_to_words(2);
        line.value("dst-crs", "CRS", "The grid's CRS, such as EPSG:32614.", m_grid.crs, parse_crs)
            .alias("-t_srs");
    }

    Recipe m_recipe;
    DemOptions m_dem;
    GridRequest m_grid;
};

} // namespace
} // namespace corridor::tools

int main(int argc, char** argv) {
#ifdef __GLIBC__
    // Otherwise each block's buffers go back to the kernel, to be faulted in again for the next.
    mallopt(M_MMAP_THRESHOLD, 4 << 20);
    mallopt(M_TRIM_THRESHOLD, 16 << 20);
#endif
    return corridor::tools::run_tool<corridor::tools::CostRaster>(argc, argv);
}
