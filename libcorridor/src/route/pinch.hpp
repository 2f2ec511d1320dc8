#pragma once

#include "grid/grid.hpp"

#include <span>
#include <vector>

namespace corridor {

struct Disc {
    Point centre;      ///< in pixel coordinates
    double radius = 0; ///< metres
};

/// No disc of a radius may touch every route of a set, unless its centre is on exempt ground.
struct PinchRule {
    double radius = 0;
    std::vector<Disc> exempt{};

    /// Exempts three radii round the first route's ends, and round the via places.
    static PinchRule along(const Line& first, std::span<const Point> vias, double radius);

    /// How many metres a place lies inside the exempt ground; negative outside it.
    double exemption(Point place, const Grid& grid) const;
};

/// A stretch along which discs break that rule.
struct PinchPoint {
    Point centre;            ///< where the routes are closest together
    double chainage = 0;     ///< of that place, along the first route
    double least_radius = 0; ///< of a disc there that touches them all
    double start = 0;        ///< chainages, to within about a radius
    double end = 0;
    Line axis{}; ///< through the centres of some discs, along the whole stretch
};

/// By chainage. None is missed that touches the routes by more than a thousandth of its radius.
std::vector<PinchPoint> pinch_points(std::span<const Line> lines, const PinchRule& rule,
                                     const Grid& grid);

} // namespace corridor
