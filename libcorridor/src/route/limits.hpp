#pragma once

#include "plane/cell.hpp"

namespace corridor {

/// What a route must keep to in order to be built. corridor(7) defines each exactly.
struct Limits {
    double max_turn = 180;       ///< degrees of deflection at a bend
    double min_leg = 0;          ///< metres from each end or bend to the next
    double max_grade = infinity; ///< percent, along the route
    double row_width = 0;        ///< metres; half of it on each side is clear of impassable cells
    double min_radius = 0;       ///< metres; above zero, each bend is an arc

    friend bool operator==(const Limits&, const Limits&) = default;
};

/// A figure may pass its limit by this share, so that rounding decides nothing.
inline constexpr double limit_tolerance = 1e-9;

} // namespace corridor
