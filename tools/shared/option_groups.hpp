#pragma once

#include "api/request_parts.hpp"
#include "shared/command_line.hpp"

namespace corridor::tools {

// Declares the groups of options that several tools have.

/// X,Y, or else what could be a file's name.
PlaceSource parse_place(const std::string& word);

/// Everything but the raster's path, which each tool takes in its own way.
void declare_costs(CommandLine& line, CostRequest& costs);
void declare_dem(CommandLine& line, DemRequest& dem, const std::string& help);
void declare_ends(CommandLine& line, EndsRequest& ends);
void declare_neighbours(CommandLine& line, Neighbours& neighbours, int most = 32);
void declare_crossing_lines(CommandLine& line, CostRequest& costs);
void declare_design(CommandLine& line, DesignRequest& design);
void declare_snap(CommandLine& line, EndsRequest& ends);
void declare_id_field(CommandLine& line, EndsRequest& ends);
/// The neighbours, --straighten and --effort.
void declare_search(CommandLine& line, ShapeRequest& shape);
/// The grade and the right of way.
void declare_ground_limits(CommandLine& line, DesignRequest& design);
void declare_grade_table(CommandLine& line, DesignRequest& design);
void declare_seed(CommandLine& line, Parameter<std::int64_t>& seed, const std::string& help);
void declare_via(CommandLine& line, Parameter<std::vector<PlaceSource>>& via);
void declare_shape(CommandLine& line, ShapeRequest& shape);
void declare_diversity(CommandLine& line, DiversityRequest& diversity);
/// `items` are what the shards share out.
void declare_shards(CommandLine& line, ShardRequest& shards, const std::string& items);
void declare_bends(CommandLine& line, FileName& bends);

} // namespace corridor::tools
