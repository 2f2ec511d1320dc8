#pragma once

#include "grid/cached_raster.hpp"

#include <optional>

namespace corridor {

/// A figure, and the place where the line has it.
struct Extreme {
    double value = 0;
    Point place;
};

/// A point of a line's profile.
struct Station {
    Point place;
    double chainage = 0;
    double height = infinity; ///< infinite in a void
    double grade = infinity;  ///< percent, uphill, of the step that ends here; infinite if unknown
};

/// Voids are left out of every figure.
struct Relief {
    double lowest = infinity;
    Extreme highest{-infinity, {}};
    double climb = 0;
    double descent = 0;
    double length = 0;         ///< along the ground; across a void, as on the map
    double squared_grades = 0; ///< the sum of each metre's grade, in tens of per cent, squared
    Extreme steepest;          ///< percent, up or down
    std::optional<Point> first_void;
};

/// The heights along a line in pixel coordinates.
struct GroundProfile {
    /// Has a station at the start, and at the end of each step when every segment is cut into equal
    /// steps of at most `longest_step` columns and rows. `heights` may be null.
    GroundProfile(const Line& line, const Grid& grid, const CachedRaster* heights,
                  double longest_step = 1);

    Relief relief() const;

    std::vector<Station> stations;
};

} // namespace corridor
