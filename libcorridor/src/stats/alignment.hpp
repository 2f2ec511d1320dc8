#pragma once

#include "grid/cached_raster.hpp"
#include "route/layout.hpp"
#include "route/limits.hpp"

#include <optional>

// Measures of a line in pixel coordinates. They share no code with the search that they check.

namespace corridor {

/// A figure, and the place where the line has it.
struct Extreme {
    double value = 0;
    Point place;
};

struct Alignment {
    std::int64_t bends = 0;
    double sharpest_turn = 0;          ///< degrees of deflection
    double shortest_leg = 0;           ///< metres
    double smallest_radius = infinity; ///< metres; zero at a corner
    bool has_arcs = false;
};

Alignment alignment_of(const Layout& layout);

/// A point of a line's profile.
struct SurveyPoint {
    Point place;
    double chainage = 0;
    double height = infinity; ///< infinite in a void
    double grade = infinity;  ///< percent, uphill, of the step that ends here; infinite if unknown
};

/// The start, and the end of each step when every segment is cut into equal steps of at most one
/// column and one row. `heights` may be null.
std::vector<SurveyPoint> survey_of(const Line& line, const Grid& grid, const CachedRaster* heights);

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

Relief relief_of(const std::vector<SurveyPoint>& stations);

struct Intrusion {
    Cell cell;
    double distance = 0;
};

/// The first impassable cell of the raster of which any part lies nearer to the line than
/// `clearance` metres.
std::optional<Intrusion> first_intrusion(const Line& line, const CachedRaster& ground,
                                         double clearance);

} // namespace corridor
