#pragma once

#include "route/layout.hpp"

namespace corridor {

/// A route as it was designed: straight legs between intersection points, and an arc at each point
/// that has a radius. The arcs fit on their legs.
struct Alignment {
    struct IntersectionPoint {
        Point place;       ///< in pixel coordinates, and anywhere in a cell
        double radius = 0; ///< metres; zero at a corner, and at the ends
    };

    std::vector<IntersectionPoint> points; ///< from the start to the end

    static Alignment through(const Line& places, double radius);

    /// What is written and priced, with each arc as chords.
    Line line(const Grid& grid) const;
    /// The bends and legs of that line, with their chainages.
    Layout layout(const Grid& grid) const;
};

} // namespace corridor
