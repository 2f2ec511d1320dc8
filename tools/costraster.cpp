#include "io/gdal/crs.hpp"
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
        line.input("rules", m_options.rules, "TABLE", "One rule a row: see man 5 corridor-rules.");
        line.list("layer", m_options.layer, "SOURCE=PENALTY",
                  "One more rule, applied after the table's.", std::identity());
        line.choice<PenaltyScale>(
            "scale", m_options.scale,
            "Penalties run from 0 to 10 and 10 forbids (default), or any number is a cost.",
            {{"paper", PenaltyScale::paper}, {"open", PenaltyScale::open}});
        line.output("crossing-lines", m_lines,
                    "Write the lines of the rules that have a crossing_cost, a min_angle or an "
                    "approach.")
            .in_result();
        declare_terrain(line);
        declare_grid(line);
        return line;
    }

    void check_ranges() const override { corridor::check_ranges(own_options(m_options).terrain); }

    void run(const Invocation& invocation) override {
        const Context& context = invocation.context;
        check(invocation.line);
        Outputs outputs(invocation);
        const Output* raster = outputs.primary(DataKind::raster);
        const auto lines_output = [&] {
            return outputs.part("crossing_lines", m_lines, DataKind::vector);
        };
        // The other tools read what this setting names, and it may be the planner's own layer.
        const bool is_shared = invocation.line.is_shared_setting("crossing-lines");
        const Output* lines = is_shared ? nullptr : lines_output();
        const plan::Result result = plan::cost_surface(m_options, invocation.control);
        const std::string& rules = result.contents().crossing_rules;
        if (is_shared && !rules.empty() && may_write(m_lines)) {
            lines = lines_output();
        }
        outputs.commit(result);
        if (lines == nullptr && raster != nullptr && !rules.empty()) {
            context.warn(fmt::format(
                "a raster cannot hold the crossings of these rules: {}. Write them with "
                "--crossing-lines FILE, and give that to the other tools.",
                rules));
        } else if (lines != nullptr && rules.empty()) {
            context.warn(fmt::format(
                "no rule has a crossing_cost, a min_angle or an approach, so {} has no lines.",
                m_lines == "-" ? "standard output" : m_lines));
        }
    }

  private:
    void declare_terrain(CommandLine& line) {
        line.section("Terrain");
        line.value("base", m_options.base, "COST",
                   "What a metre costs before anything is added (default 1).", parse_number);
        declare_dem(line, m_options.dem, m_options.dem_unit,
                    "Heights. Cells without one are impassable.");
        line.value("elevation-weight", m_options.elevation_weight, "COST",
                   "Added for each metre above the elevation base (default: so that the highest "
                   "allowed ground adds 1).",
                   parse_number);
        line.value("elevation-base", m_options.elevation_base, "HEIGHT",
                   "The height that adds nothing (default: the lowest ground).", parse_height);
        line.value("slope-weight", m_options.slope_weight, "COST",
                   "Added for each degree of slope (default 0).", parse_number);
        line.value("max-elevation", m_options.max_elevation, "HEIGHT", "Forbid higher ground.",
                   parse_height);
        line.value("max-slope", m_options.max_slope, "DEGREES", "Forbid steeper ground.",
                   parse_number);
    }

    void declare_grid(CommandLine& line) {
        line.section("Grid");
        line.input("like", m_options.like, "RASTER",
                   "Take this raster's grid instead of the DEM's.");
        line.value("extent", m_options.extent, "XMIN,YMIN,XMAX,YMAX",
                   "The area to cover, in the grid's CRS.",
                   [](const std::string& word) {
                       const Box box = parse_extent(word);
                       return std::array{box.least.x, box.least.y, box.greatest.x, box.greatest.y};
                   })
            .alias("-te")
            .up_to_words(4);
        line.value("resolution", m_options.resolution, "SIZE[,SIZE]",
                   "The width and height of a cell: in the CRS's unit, or with a unit as in 30m.",
                   [](const std::string& word) {
                       parse_resolution(word);
                       return word;
                   })
            .alias("-tr")
            .up_to_words(2);
        line.value("dst-crs", m_options.dst_crs, "CRS", "The grid's CRS, such as EPSG:32614.",
                   parse_crs)
            .alias("-t_srs");
    }

    void check(const CommandLine& line) const {
        line.only_with({"dem-unit"}, "dem");
        line.need(
            {"elevation-weight", "elevation-base", "slope-weight", "max-elevation", "max-slope"},
            line.has("dem"), "--dem");
        if (!line.has_any({"dem", "like"}) &&
            !(m_options.extent && !m_options.resolution.empty())) {
            throw UsageError("there is no grid. Give --dem, --like, or --extent and --resolution.");
        }
        for (const std::string& layer : m_options.layer) {
            parse_layer_rule(layer, m_options.scale);
        }
    }

    plan::CostSurfaceOptions m_options;
    std::string m_lines;
};

} // namespace

std::unique_ptr<Tool> costraster_tool() { return std::make_unique<CostRasterTool>(); }

} // namespace corridor::tools
