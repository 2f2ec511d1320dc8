#pragma once

#include "grid/grid.hpp"
#include "io/output/output.hpp"
#include "route/crossing_line.hpp"

namespace corridor {

/// In the metadata of a cost raster whose rules have crossings: their names.
inline constexpr const char* crossing_rules_key = "CORRIDOR_CROSSING_RULES";

// Each throws UsageError.
double parse_crossing_cost(std::string_view text);
double parse_crossing_angle(std::string_view text);

/// Adds the lines of a shape under `terms`, and its outlines at half the cost, with the inside to
/// one hand of them.
void add_crossing_lines(Shape shape, const CrossingLine& terms, std::vector<CrossingLine>& lines);

/// Stages the layer `crossing_lines`.
void write_crossing_lines(Output& output, const std::vector<CrossingLine>& lines, const Grid& grid);

/// Those near the grid, from any layer with some of that layer's fields.
std::vector<CrossingLine> read_crossing_lines(const Context& context, const std::string& path,
                                              const Grid& grid);

} // namespace corridor
