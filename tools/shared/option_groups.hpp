#pragma once

#include "api/options.hpp"
#include "shared/command_line.hpp"

namespace corridor::tools {

// Declares the groups of options that several tools have. The manual defines each.

/// Everything but the raster's path, which each tool takes in its own way.
void declare_costs(CommandLine& line, plan::SiteInputs& files, plan::Pricing& pricing);
void declare_crossing_lines(CommandLine& line, plan::SiteInputs& files);
void declare_dem(CommandLine& line, plan::Source& dem, std::optional<double>& unit,
                 const std::string& help);

void declare_ends(CommandLine& line, plan::Places& places);
/// How points are brought on to the raster: their CRS, and --snap.
void declare_placing(CommandLine& line, plan::Placing& placing);
/// --via and --pin.
void declare_via(CommandLine& line, std::vector<plan::Place>& via, std::vector<plan::Place>& pins);
void declare_split_parts(CommandLine& line, plan::Placing& placing);
void declare_id_field(CommandLine& line, plan::Placing& placing);

void declare_neighbours(CommandLine& line, std::optional<int>& neighbours, int most = 32);
/// The neighbours, --straighten and --effort.
void declare_search(CommandLine& line, plan::Search& search);
/// The grade and the right of way.
void declare_ground_limits(CommandLine& line, plan::Design& design);
void declare_grade_table(CommandLine& line, plan::Design& design);
void declare_row_width(CommandLine& line, plan::Design& design);
void declare_bend_cost(CommandLine& line, plan::Design& design);
/// Its table, its footprint, its stations and the levels of its ends.
void declare_facility(CommandLine& line, plan::Design& design, plan::SiteInputs& files);
/// Every member of a design.
void declare_design(CommandLine& line, plan::Design& design, plan::SiteInputs& files);
/// The cost raster, the search, the design and the DEM, as the tools that find routes take them.
void declare_routing(CommandLine& line, plan::Search& search, plan::SiteInputs& files);
/// Throws UsageError unless those of `declare_routing` combine.
void check_routing(const CommandLine& line, const plan::Search& search);
/// The rules on the options of a design that need heights.
void check_grade_options(const CommandLine& line, const plan::Pricing& pricing);

/// Everything but the number of routes and the fallback.
void declare_diversity(CommandLine& line, plan::Diversity& diversity);
void declare_seed(CommandLine& line, std::int64_t& seed, const std::string& help);
void declare_change_cost(CommandLine& line, std::optional<double>& cost);
void declare_bends(CommandLine& line, std::string& path);

} // namespace corridor::tools
