#pragma once

#include "facility/facility.hpp"
#include "facility/search/zone.hpp"
#include "search/alignment/ground_window.hpp"
#include "search/model/objective.hpp"

namespace corridor {

/// The line that a revision keeps to where it can.
struct AgreedCourse {
    Course course;
    std::shared_ptr<const ChangeCharge> straights;
    double per_metre = 0;
    Route route;
    bool is_loose = false; ///< change is so cheap that another valley may be better
};

/// The search for an alignment with its facility.
struct CourseProblem {
    /// An end, a via place or a pin.
    struct Stop {
        Region cells;
        Line points{}; ///< that an end may be at, or a pin's own; without any, an end is at a
                       ///< cell's centre
        bool is_pin = false;
    };

    Objective plain; ///< prices and bars a leg on the map
    std::shared_ptr<const Facility> facility;
    std::vector<Stop> stops;
    BendCost bend_cost = 0;
    double typical_cost = 1; ///< of a metre, with its facility; above zero
    std::vector<Zone> zones{};
    std::optional<AgreedCourse> agreed{};
    /// The ground of `plain`, on which legs are priced quickly.
    std::shared_ptr<const GroundWindow> ground =
        std::make_shared<GroundWindow>(plain.model().costs, plain.grid().window());

    const Grid& grid() const { return plain.grid(); }
    const Design& design() const { return plain.design(); }
    const Facility::Traits& traits() const { return facility->traits(); }
    /// Zero if bends are corners.
    double least_radius() const { return std::max(design().min_radius, traits().least_radius); }
    double sharpest_turn() const {
        return std::min(design().sharpest_turn(), traits().sharpest_turn);
    }
    double shortest_leg() const { return std::max(design().min_leg, traits().shortest_leg); }

    /// Gives the corners from `first` to before `end` the radii that they have, or the nearest that
    /// fit, and measures them. Returns whether they make a course.
    bool fit(Course& course, std::size_t first, std::size_t end) const;

    /// What a corner and the straight before it cost on the map. With `is_fine` it is on the chords
    /// that are written, and to the last digit.
    Score score_of(const Course& course, std::size_t corner, bool is_fine,
                   std::vector<Leg>& pieces) const;
    /// What those pay for leaving the agreed course.
    double change_at(const Course& course, std::size_t corner) const;
    /// Metres by which a course misses the via places, and more for each that it misses.
    double via_breach(const Course& course) const;
    /// The crossings of the legs that end at those corners with any other leg, unless a via place
    /// lies between.
    int loops(const Course& course, std::size_t first, std::size_t end) const;

    /// Through some places, simplified to within `tolerance` metres between each two stops.
    /// `stages` are the lines between those. Nothing if they make no course.
    std::optional<Course> course_through(const std::vector<Line>& stages, double tolerance) const;
    /// With a route's own bends, if it has few.
    std::optional<Course> course_of(const Route& route) const;
    /// Adds what is wanting for the pins and the bearings, and fits the arcs.
    std::optional<Course> completed(Course course) const;
};

} // namespace corridor
