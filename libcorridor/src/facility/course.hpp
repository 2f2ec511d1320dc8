#pragma once

#include "route/alignment.hpp"
#include "route/arc.hpp"
#include "route/route.hpp"

namespace corridor {

/// A place on a line, and a metre's step onward from it; in pixel coordinates.
struct Pose {
    Point place;
    Point onward;

    /// A metre's step square to the left.
    Point leftward(const Grid& grid) const {
        const CellScale& scale = grid.scale(index_of(place.y));
        const Point way = scale.metres(onward);
        return scale.pixels({-way.y, way.x});
    }
};

/// An alignment that is measured along its true arcs, so that a search can change a few of its
/// points and know which chainages that moves.
class Course {
  public:
    struct Corner {
        Point place;
        double radius = 0; ///< zero for none
        bool is_pinned = false;

        // What `measure` works out.
        Arc arc{};
        double angle = 0; ///< radians of deflection
        double leg = 0;   ///< metres from the corner before
        double start = 0; ///< the chainages of its arc
        double end = 0;
    };

    /// The part that differs between two courses.
    struct Change {
        std::size_t first = 0; ///< the first corner whose arc, or whose straight before it, differs
        std::size_t old_end = 0; ///< past the last, in the course before
        std::size_t new_end = 0;
        double from = 0; ///< chainages
        double old_to = 0;
        double new_to = 0;
    };

    std::vector<Corner> corners; ///< with the two ends

    double length() const { return corners.back().end; }

    /// Works out the corners from `first` to before `end`, and moves the chainages of those after.
    /// Returns whether their arcs exist and fit.
    bool measure(std::size_t first, std::size_t end, const Grid& grid);

    /// The poses at `from`, and then at each `step` farther.
    void sample(double from, double step, std::span<Pose> poses) const;

    Leg straight_before(std::size_t corner) const;
    /// That, and then the chords of its arc: those that are written if
    /// `is_fine`, or else fewer.
    void pieces_at(std::size_t corner, bool is_fine, std::vector<Leg>& pieces) const;

    /// With its line, its curves and its alignment.
    Route route() const;
};

} // namespace corridor
