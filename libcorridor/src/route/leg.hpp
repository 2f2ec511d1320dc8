#pragma once

#include "plane/cell.hpp"

namespace corridor {

/// A straight piece of a route, in pixel coordinates.
struct Leg {
    Point from;
    Point to;
    // Where the route is known to bend.
    bool bends_before = false;
    bool bends_after = false;
    bool is_chord = false; ///< of an arc, so it bends all along

    static Leg between(Cell from, Cell to) { return {centre_of(from), centre_of(to)}; }
};

} // namespace corridor
