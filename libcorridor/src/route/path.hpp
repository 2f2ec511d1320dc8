#pragma once

#include "grid/grid.hpp"
#include "grid/region.hpp"

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

namespace corridor {

/// The degrees by which the direction `after` departs from `before`, both in ground metres.
double deflection(Point before, Point after);

/// Whether two directions are the same, but for rounding.
inline bool runs_straight(Point before, Point after) {
    return std::abs(cross(before, after)) < 1e-9 * dot(before, after);
}

/// Whether a route may turn so, under a limit in degrees.
bool turn_is_within(Point before, Point after, double max_turn);

/// The path's ends, and the cells at which it changes direction.
Path vertices_of(const Path& path);

Window bounds_of(std::span<const Cell> cells);

/// Whether two legs have a point in common.
bool legs_meet(Point a, Point b, Point c, Point d);
inline bool legs_meet(Cell a, Cell b, Cell c, Cell d) {
    return legs_meet(as_point(a), as_point(b), as_point(c), as_point(d));
}

/// How many legs the longest loop spans, if the path touches or crosses itself.
std::optional<std::size_t> longest_loop(std::span<const Cell> path);

/// Cuts out whatever lies between two visits to one cell.
Path without_loops(const Path& path);

/// The cells of a line's vertices.
Path cells_of(const Line& line);

/// The cells that a line in pixel coordinates passes through.
Path cells_along(const Line& line);

// Paths on the grid that pass via places. Between two places, a path does not touch itself.

/// The stops between the start and the end.
inline std::span<const Region> vias_of(std::span<const Region> stops) {
    return stops.subspan(1, stops.size() - 2);
}

/// The index at which a path first passes each place, in order. There are fewer if it misses one.
std::vector<std::size_t> passages(const Path& path, std::span<const Region> vias);

/// The path cut there. Each section begins with the last cell of the one before.
std::vector<Path> sections_between(const Path& path, std::span<const Region> vias);
Path joined_sections(const std::vector<Path>& sections);

/// Cuts out the loops of each section.
Path without_loops(const Path& path, std::span<const Region> vias);

/// The longest loop that is left when the path is cut, as favourably as can be, at a cell of each
/// via place. It passes them all, but need not have reached the end.
std::optional<std::size_t> loop_between_stops(const Path& path, std::span<const Region> stops);

/// What is left of two routes without their common head and tail. Both sections start and end on
/// elements that the two share, or at their ends.
template <typename Element>
std::array<std::span<const Element>, 2> differing_sections(const std::vector<Element>& a,
                                                           const std::vector<Element>& b) {
    const auto head = std::max<std::ptrdiff_t>(
        std::mismatch(a.begin(), a.end(), b.begin(), b.end()).first - a.begin() - 1, 0);
    const auto tail = std::max<std::ptrdiff_t>(
        std::mismatch(a.rbegin(), a.rend() - head, b.rbegin(), b.rend() - head).first - a.rbegin() -
            1,
        0);
    return {std::span(a.begin() + head, a.end() - tail),
            std::span(b.begin() + head, b.end() - tail)};
}

} // namespace corridor
