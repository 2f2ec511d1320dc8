#pragma once

#include "grid/grid.hpp"

#include <optional>

namespace corridor {

/// The degrees by which the direction `after` departs from `before`, both in ground metres.
double deflection(Point before, Point after);

/// Whether a route may turn so, under a limit in degrees.
bool turn_is_within(Point before, Point after, double max_turn);

/// The path's ends, and the cells at which it changes direction.
Path vertices_of(const Path& path);

std::size_t bends_in(const Path& path);

Window bounds_of(std::span<const Cell> cells);

/// Whether two legs have a point in common.
bool legs_meet(Cell a, Cell b, Cell c, Cell d);

/// How many legs the longest loop spans, if the path touches or crosses itself.
std::optional<std::size_t> longest_loop(std::span<const Cell> path);

/// Cuts out whatever lies between two visits to one cell.
Path without_loops(const Path& path);

/// The cells of a line's vertices.
Path cells_of(const Line& line);

/// The cells that a line in pixel coordinates passes through.
Path cells_along(const Line& line);

} // namespace corridor
