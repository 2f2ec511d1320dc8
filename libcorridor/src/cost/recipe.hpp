#pragma once

#include "cost/rule.hpp"
#include "io/gdal/dataset.hpp"

namespace corridor {

/// What the ground itself costs, before any rule.
struct TerrainCosts {
    double base = 1;
    std::optional<double> elevation_weight; ///< per metre; by default the highest ground adds 1
    std::optional<double> elevation_base;   ///< by default the lowest ground
    double slope_weight = 0;                ///< per degree
    double max_elevation = infinity;
    double max_slope = infinity; ///< degrees
};

/// Everything that a cost raster is made from, but its grid. Paths start at the working folder.
struct Recipe {
    std::string dem;                ///< empty for none
    std::optional<double> dem_unit; ///< metres, instead of what the file says
    TerrainCosts terrain;
    PenaltyScale scale = PenaltyScale::paper;
    std::string rules;               ///< a table; empty for none
    std::vector<std::string> layers; ///< "SOURCE=PENALTY", applied after the table
    ForbiddenBuffer forbidden_buffer = ForbiddenBuffer::touched;
};

/// The rules of the table, then those of `layers`.
std::vector<Rule> read_rules(const Context& context, const Recipe& recipe);

/// For the metadata of the cost raster at `path`. Relative paths are stored from its folder.
/// `path` is empty for a raster that stays in memory.
Metadata recipe_metadata(const Recipe& recipe, const std::string& path);

/// What the cost raster at `path` was made from; nothing if other software made it.
std::optional<Recipe> read_recipe(const Context& context, const std::string& path);

} // namespace corridor
