#pragma once

#include "grid/grid.hpp"
#include "route/bend_cost.hpp"

namespace corridor {

/// A corner of a line, or a whole circular arc.
struct Bend {
    Point place;           ///< where the legs on either side would meet
    double deflection = 0; ///< degrees
    bool is_left = false;
    double start = 0; ///< chainage in metres; at a corner, it is `end`
    double end = 0;
    /// Metres. A vertex of a smooth curve has that of the circle through it and its neighbours; any
    /// other corner has none.
    double radius = 0;
    double tolerance = 0; ///< by what share its figures may be off, being measured from chords

    /// Its index in a table of classes, given the benefit of its tolerance.
    std::size_t class_in(const BendCost& cost) const {
        return cost.class_of(deflection * (1 - tolerance));
    }
    bool is_arc() const { return end > start; }
};

/// The bends and legs of a finished line, measured on its vertices.
struct Layout {
    Layout() = default;
    /// For a line from a file, whose arcs have to be recognised. Its vertices are known to be
    /// up to `rounding` metres off.
    Layout(const Line& line, const Grid& grid, double rounding = 0);
    /// For a line whose arcs are known to be these parts of it, in order.
    Layout(const Line& line, const Grid& grid, std::span<const Line> arcs);

    std::vector<Bend> bends{};
    std::vector<double> legs{}; ///< metres between the ends and the bends' places

    /// Of a leg, by what share it may be off.
    double tolerance_of_leg(std::size_t leg) const {
        return std::max(leg > 0 ? bends[leg - 1].tolerance : 0,
                        leg < bends.size() ? bends[leg].tolerance : 0);
    }
};

/// The cells of a line's ends and of its bends' places.
Path vertex_cells(const Line& line, const Grid& grid);

} // namespace corridor
