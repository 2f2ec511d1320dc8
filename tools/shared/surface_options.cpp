#include "shared/surface_options.hpp"

#include "base/instruction_set.hpp"
#include "base/parse.hpp"
#include "files/corridor_file.hpp"
#include "io/raster/resample.hpp"

namespace corridor::tools {

void SurfaceOptions::declare(CommandLine& line) {
    line.section("Cost raster");
    line.integer("band", "The band to read, if there are several.", raster.band, 1, 65535)
        .alias("-b");
    line.add("nodata", "VALUE", "Another value that is impassable.",
             [this](const std::string& word) {
                 if (lowercase(word) != "nan") { // always impassable, but usual in scripts
                     raster.nodata.push_back(parse_number(word));
                 }
             })
        .repeatable();
    line.text("corridor", "FILE", "Polygons or a mask that routes must stay in.", corridor);
    line.choice("corners",
                "How many of the two cells beside a diagonal step must be passable (default one).",
                pricing.corners,
                {{"none", Corners::none}, {"one", Corners::one}, {"both", Corners::both}});
    line.choice("step-cost",
                "A step costs its length in each cell times that cell (default), or just the cell "
                "that it enters.",
                pricing.step_cost, {{"length", StepCost::length}, {"cell", StepCost::cell}});
}

CachedRasterPtr SurfaceOptions::open(const Context& context) const {
    if (const char* name = std::getenv("CORRIDOR_SIMD"); name != nullptr && *name != '\0') {
        limit_instruction_set(name);
    }
    return open_surface(context, raster, corridor);
}

void DemOptions::declare(CommandLine& line, const std::string& help) {
    line.text("dem", "FILE", help, raster.path);
    line.choice<std::optional<double>>(
        "dem-unit", "The unit of its heights (default: what the file says, or else m).",
        raster.metres_per_unit, {{"m", 1}, {"ft", 0.3048}, {"us-ft", 1200.0 / 3937}});
}

CachedRasterPtr DemOptions::open(const Context& context, const Grid& grid) const {
    if (raster.path.empty()) {
        return nullptr;
    }
    return std::make_shared<CachedRaster>(resample(open_raster(context, raster), grid,
                                                   Sampling::bilinear, context,
                                                   display_name(raster.path)));
}

} // namespace corridor::tools
