#pragma once

#include "base/range.hpp"
#include "grid/cached_raster.hpp"
#include "route/ground_profile.hpp"
#include "route/layout.hpp"

#include <optional>

// Measures of a line in pixel coordinates. They share no code with the search that they check.

namespace corridor {

struct ShapeFigures {
    std::int64_t bends = 0;
    double sharpest_turn = 0;          ///< degrees of deflection
    double shortest_leg = 0;           ///< metres
    double smallest_radius = infinity; ///< metres; zero at a corner
    bool has_arcs = false;
};

ShapeFigures shape_of(const Layout& layout);

struct Intrusion {
    Cell cell;
    double distance = 0;
};

/// The first impassable cell of the raster of which any part lies nearer to the line than
/// `clearance` metres.
std::optional<Intrusion> first_intrusion(const Line& line, const CachedRaster& ground,
                                         double clearance);

} // namespace corridor
