#pragma once

#include "grid/grid.hpp"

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
    double doubt = 0; ///< by what share its figures may be off, being measured from chords

    bool is_arc() const { return end > start; }
};

/// The bends and legs of a finished line, whatever made it. The searches do not use this.
struct Layout {
    Layout() = default;
    Layout(const Line& line, const Grid& grid);

    std::vector<Bend> bends{};
    std::vector<double> legs{}; ///< metres between the ends and the bends' places

    /// Of a leg, by what share it may be off.
    double doubt_of_leg(std::size_t leg) const {
        return std::max(leg > 0 ? bends[leg - 1].doubt : 0,
                        leg < bends.size() ? bends[leg].doubt : 0);
    }
};

/// The cells of a line's ends and of its bends' places.
Path vertex_cells(const Line& line, const Grid& grid);

} // namespace corridor
