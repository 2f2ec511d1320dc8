#include "api/costraster.hpp"
#include "base/parse.hpp"
#include "shared/option_groups.hpp"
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
        line.text(m_request.rules, "TABLE", "One rule a row: see man 5 corridor-rules.");
        line.list(m_request.layers, "SOURCE=PENALTY", "One more rule, applied after the table's.",
                  std::identity());
        line.choice(m_request.scale,
                    "Penalties run from 0 to 10 and 10 forbids (default), or any number is a cost.",
                    {{"paper", PenaltyScale::paper}, {"open", PenaltyScale::open}});
        line.text(
            m_request.crossing_lines, "FILE",
            "Write the lines of the rules that have a crossing_cost, a min_angle or an approach.");
        declare_terrain(line);
        declare_grid(line);
        return line;
    }

    void run(const Invocation& invocation) override {
        m_request.output = invocation.output;
        run_costraster(m_request, invocation.context);
    }

  private:
    void declare_terrain(CommandLine& line) {
        line.section("Terrain");
        line.value(m_request.base, "COST",
                   "What a metre costs before anything is added (default 1).", parse_non_negative);
        declare_dem(line, m_request.dem, "Heights. Cells without one are impassable.");
        line.value(m_request.elevation_weight, "COST",
                   "Added for each metre above the elevation base (default: so that the highest "
                   "allowed ground adds 1).",
                   parse_non_negative);
        line.value(m_request.elevation_base, "HEIGHT",
                   "The height that adds nothing (default: the lowest ground).", parse_height);
        line.value(m_request.slope_weight, "COST", "Added for each degree of slope (default 0).",
                   parse_non_negative);
        line.value(m_request.max_elevation, "HEIGHT", "Forbid higher ground.", parse_height);
        line.value(m_request.max_slope, "DEGREES", "Forbid steeper ground.", parse_slope);
    }

    void declare_grid(CommandLine& line) {
        line.section("Grid");
        line.text(m_request.like, "RASTER", "Take this raster's grid instead of the DEM's.");
        line.value(m_request.extent, "XMIN,YMIN,XMAX,YMAX", "The area to cover, in the grid's CRS.",
                   parse_extent)
            .alias("-te")
            .up_to_words(4);
        line.value(m_request.resolution, "SIZE[,SIZE]",
                   "The width and height of a cell: in the CRS's unit, or with a unit as in 30m.",
                   parse_resolution)
            .alias("-tr")
            .up_to_words(2);
        line.value(m_request.crs, "CRS", "The grid's CRS, such as EPSG:32614.", parse_crs)
            .alias("-t_srs");
    }

    CostRasterRequest m_request;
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
