#include "cost/cost_raster.hpp"
#include "cost/rule_crossings.hpp"
#include "files/crossing_file.hpp"
#include "io/output/driver.hpp"
#include "plan/cost_surface.hpp"
#include "shared/option_groups.hpp"
#include "shared/outputs.hpp"

#include <fmt/core.h>

namespace corridor::tools {
namespace {

/// Metres, which may be below sea level.
double parse_height(const std::string& text) {
    return text.starts_with('-') ? 0 - parse_distance(text.substr(1)) : parse_distance(text);
}

/// Whether a file is not there yet, or is one that this tool wrote.
bool may_write(const std::string& path) {
    return !std::filesystem::exists(path) ||
           read_metadata(Context(), path, "crossing_lines")[command_key].starts_with(
               "corridor-costraster");
}

class CostRasterTool : public Tool {
  public:
    CommandLine declare() override {
        CommandLine line("corridor-costraster", "[--dem FILE] [--rules TABLE] [OPTION]... -o FILE",
                         "Make a cost raster from heights, and from rules that give penalties to "
                         "map layers and raster classes.");
        line.section("Rules");
        line.text("rules", m_recipe.rules, "TABLE", "One rule a row: see man 5 corridor-rules.");
        line.list("layer", m_recipe.layers, "SOURCE=PENALTY",
                  "One more rule, applied after the table's.", std::identity());
        line.choice<PenaltyScale>(
            "scale", m_recipe.scale,
            "Penalties run from 0 to 10 and 10 forbids (default), or any number is a cost.",
            {{"paper", PenaltyScale::paper}, {"open", PenaltyScale::open}});
        line.text(
            "crossing-lines", m_lines, "FILE",
            "Write the lines of the rules that have a crossing_cost, a min_angle or an approach.");
        declare_terrain(line, m_recipe.terrain);
        declare_grid(line);
        return line;
    }

    void check_ranges() const override { corridor::check_ranges(m_recipe.terrain); }

    void run(const Invocation& invocation) override {
        const Context& context = invocation.context;
        check(invocation.line);
        Outputs outputs(invocation);
        Output& output = outputs.primary();
        choose_driver(output, DataKind::raster); // refuses a wrong format before the work
        const auto lines_output = [&] {
            Output* file = outputs.extra(m_lines);
            if (file != nullptr) {
                choose_driver(*file, DataKind::vector);
            }
            return file;
        };
        // The other tools read what this setting names, and it may be the planner's own layer.
        const bool is_shared = invocation.line.is_shared_setting("crossing-lines");
        Output* lines = is_shared ? nullptr : lines_output();
        const auto [model, site] = plan_cost_surface(m_recipe, m_grid, context);
        if (is_shared && site.crossing_lines && may_write(m_lines)) {
            lines = lines_output();
        }
        if (lines != nullptr) {
            write_crossing_lines(*lines, crossing_lines_of(*model, context), site.grid());
        }
        write_cost_raster(output, *model);
        if (lines == nullptr && site.crossing_lines) {
            context.warn(fmt::format(
                "a raster cannot hold the crossings of these rules: {}. Write them with "
                "--crossing-lines FILE, and give that to the other tools.",
                crossing_rules_of(*model)));
        } else if (lines != nullptr && !site.crossing_lines) {
            context.warn(fmt::format(
                "no rule has a crossing_cost, a min_angle or an approach, so {} has no lines.",
                lines->name()));
        }
        outputs.commit();
    }

  private:
    void declare_terrain(CommandLine& line, TerrainCosts& terrain) {
        line.section("Terrain");
        line.value("base", terrain.base, "COST",
                   "What a metre costs before anything is added (default 1).", parse_number);
        declare_dem(line, m_recipe.dem, m_recipe.dem_unit,
                    "Heights. Cells without one are impassable.");
        line.value("elevation-weight", terrain.elevation_weight, "COST",
                   "Added for each metre above the elevation base (default: so that the highest "
                   "allowed ground adds 1).",
                   parse_number);
        line.value("elevation-base", terrain.elevation_base, "HEIGHT",
                   "The height that adds nothing (default: the lowest ground).", parse_height);
        line.value("slope-weight", terrain.slope_weight, "COST",
                   "Added for each degree of slope (default 0).", parse_number);
        line.value("max-elevation", terrain.max_elevation, "HEIGHT", "Forbid higher ground.",
                   parse_height);
        line.value("max-slope", terrain.max_slope, "DEGREES", "Forbid steeper ground.",
                   parse_number);
    }

    void declare_grid(CommandLine& line) {
        line.section("Grid");
        line.text("like", m_grid.like, "RASTER", "Take this raster's grid instead of the DEM's.");
        line.value("extent", m_grid.extent, "XMIN,YMIN,XMAX,YMAX",
                   "The area to cover, in the grid's CRS.", parse_extent)
            .alias("-te")
            .up_to_words(4);
        line.value("resolution", m_grid.resolution, "SIZE[,SIZE]",
                   "The width and height of a cell: in the CRS's unit, or with a unit as in 30m.",
                   parse_resolution)
            .alias("-tr")
            .up_to_words(2);
        line.value("dst-crs", m_grid.crs, "CRS", "The grid's CRS, such as EPSG:32614.", parse_crs)
            .alias("-t_srs");
    }

    void check(const CommandLine& line) const {
        line.only_with({"dem-unit"}, "dem");
        line.need(
            {"elevation-weight", "elevation-base", "slope-weight", "max-elevation", "max-slope"},
            line.has("dem"), "--dem");
        if (!line.has_any({"dem", "like"}) && !(m_grid.extent && m_grid.resolution)) {
            throw UsageError("there is no grid. Give --dem, --like, or --extent and --resolution.");
        }
        for (const std::string& layer : m_recipe.layers) {
            parse_layer_rule(layer, m_recipe.scale);
        }
    }

    Recipe m_recipe;
    GridRequest m_grid;
    std::string m_lines;
};

} // namespace

std::unique_ptr<Tool> costraster_tool() { return std::make_unique<CostRasterTool>(); }

} // namespace corridor::tools
