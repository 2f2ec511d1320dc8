#pragma once

#include "plane/cell.hpp"

#include <array>
#include <optional>
#include <string>

namespace corridor {

/// A line that a route pays to cross, or may cross only in some ways. corridor(7) defines how.
struct CrossingLine {
    Line line; ///< in pixel coordinates
    std::string rule{};
    std::string label{};
    double cost = 0;
    double min_angle = 0; ///< degrees
    double approach = 0;  ///< metres on each side without a bend
    std::int64_t id = 0;  ///< of its feature
    double clearance = 0; ///< metres that a facility keeps above or below it

    /// Two rings that run opposite ways along a boundary are two outlines, and not one twice.
    bool is_ring() const { return line.size() > 3 && line.front() == line.back(); }
};

/// For the start and the end of a route that joins a crossing line there, the metres to that line.
using Joins = std::array<std::optional<double>, 2>;

/// In cells, the farthest that such a line may be: a cell's corner, and a little.
inline constexpr double farthest_join = 0.75;

/// An angle may fall short of a line's least by this many degrees, for its coordinates' rounding.
inline constexpr double angle_tolerance = 1e-6;

} // namespace corridor
