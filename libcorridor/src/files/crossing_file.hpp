#pragma once

#include "grid/grid.hpp"
#include "io/vector/vector_writer.hpp"
#include "route/crossing_line.hpp"

namespace corridor {

/// In the metadata of a cost raster whose rules have crossings: their names.
inline constexpr const char* crossing_rules_key = "CORRIDOR_CROSSING_RULES";

using CrossingSink = std::function<void(const CrossingLine&)>;

// Each throws UsageError.
double parse_crossing_cost(std::string_view text);
double parse_crossing_angle(std::string_view text);

/// Gives the lines of a shape under `terms`, and its outlines at half the cost, with the inside to
/// one hand of them.
void give_crossing_lines(Shape shape, CrossingLine terms, const CrossingSink& sink);

/// The layer `crossing_lines`. It refers to its arguments.
Layer crossing_lines_layer(const std::vector<CrossingLine>& lines, const Grid& grid);

/// Those near the grid, from any layer with some of that layer's fields.
void read_crossing_lines(const Context& context, const std::string& path, const Grid& grid,
                         const CrossingSink& sink);

} // namespace corridor
