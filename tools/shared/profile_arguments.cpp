#include "shared/profile_arguments.hpp"

#include "base/parse.hpp"

namespace corridor::tools {

CommandLine ProfileArguments::declare() {
    CommandLine line(
        "corridor-profile", "ROUTES --dem DEM --facility FILE -o OUT [OPTION]...",
        "Designs the cheapest profile, towers or pumps of each line, with their quantities.");
    line.operand("ROUTES", routes);
    declare_facility(line, options.design, files);
    declare_dem(line, files.dem, files.dem_unit, "The heights of the ground.");
    line.flag("keep-levels", options.keep_levels,
              "Price each line at its own heights, or with its own towers, pumps and drills.");
    declare_row_width(line, options.design);
    declare_crossing_lines(line, files);
    declare_costs(line, files, options.pricing);
    line.input("cost", files.cost, "FILE",
               "Add what each line pays to this raster, and write its objective.");
    declare_bend_cost(line, options.design);
    line.section("More outputs");
    declare_bends(line, bends);
    line.output("terrain", terrain, "Write the ground along each line, as a PLS-CADD XYZ file.");
    line.output("sheets", sheets, "Draw plan-and-profile sheets, as a PDF.");
    line.value("sheet-scale", sheet_scale, "N", "Their scale is 1:N (default 5000).",
               [](std::string_view text) {
                   return parse_number(text.substr(text.starts_with("1:") ? 2 : 0));
               });
    return line;
}

} // namespace corridor::tools
