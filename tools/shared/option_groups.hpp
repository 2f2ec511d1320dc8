#pragma once

#include "api/inputs.hpp"
#include "plan/routes.hpp"
#include "shared/command_line.hpp"

namespace corridor::tools {

// Declares the groups of options that several tools have. The manual defines each.

/// The files that a site and a design are read from.
struct InputFiles : SiteFiles {
    std::string grade_table;
    std::string facility;

    /// Also gives `design` its grade table and its facility.
    Site open_with(Design& design, const Context& context) const;
};

/// Everything but the raster's path, which each tool takes in its own way.
void declare_costs(CommandLine& line, SiteFiles& files, Pricing& pricing);
void declare_crossing_lines(CommandLine& line, SiteFiles& files);
void declare_dem(CommandLine& line, std::string& path, std::optional<double>& unit,
                 const std::string& help);

void declare_ends(CommandLine& line, PlaceSources& places);
/// How points are brought on to the raster: their CRS, and --snap.
void declare_placing(CommandLine& line, PlaceSources& places);
/// --via and --pin.
void declare_via(CommandLine& line, PlaceSources& places);
void declare_split_parts(CommandLine& line, bool& splits);
void declare_id_field(CommandLine& line, PlaceSources& places);

void declare_neighbours(CommandLine& line, int& neighbours, int most = 32);
/// The neighbours, --straighten and --effort.
void declare_search(CommandLine& line, RouteSettings& search);
/// The grade and the right of way.
void declare_ground_limits(CommandLine& line, Design& design);
void declare_grade_table(CommandLine& line, InputFiles& files);
void declare_row_width(CommandLine& line, Design& design);
void declare_bend_cost(CommandLine& line, Design& design);
/// Its table, its footprint, its stations and the levels of its ends.
void declare_facility(CommandLine& line, Design& design, InputFiles& files);
/// Every member of a design.
void declare_design(CommandLine& line, Design& design, InputFiles& files);
/// What of that was given, to take the place of what a file records.
GivenDesign given_design(const CommandLine& line, Design design);
/// The cost raster, the search, the design and the DEM, as the tools that find routes take them.
void declare_routing(CommandLine& line, RouteSettings& search, InputFiles& files);
/// Throws UsageError unless those of `declare_routing` combine.
void check_routing(const CommandLine& line, const RouteSettings& search);
void warn_of_inexact_ends(const RouteSettings& search, std::span<const Place> ends,
                          const Context& context);
/// The rules on the options of a design that need heights.
void check_grade_options(const CommandLine& line, const Pricing& pricing);

/// Everything but the number of routes and the fallback.
void declare_diversity(CommandLine& line, Diversity& diversity);
void declare_seed(CommandLine& line, std::int64_t& seed, const std::string& help);
void declare_change_cost(CommandLine& line, std::optional<double>& cost);
void declare_bends(CommandLine& line, std::string& path);

} // namespace corridor::tools
