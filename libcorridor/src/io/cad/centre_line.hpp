#pragma once

#include "route/route.hpp"

// CAD programs hold a route as straights and curves, where a GIS holds vertices.
namespace corridor {

/// A straight, a circular arc or a clothoid.
struct PlanElement {
    Point start{};
    Point end{};
    double length = 0; ///< along it
    // Infinite on a straight, and at the straight end of a clothoid.
    double first_radius = infinity;
    double last_radius = infinity;
    bool is_left = false;
    int chords = 0; ///< the equal ones that stand for a curve in its route, if that is known

    bool is_straight() const { return first_radius == infinity && last_radius == infinity; }
    bool is_arc() const { return !is_straight() && first_radius == last_radius; }
    /// Radians to the left.
    double turn() const {
        return (is_left ? length : -length) * (1 / first_radius + 1 / last_radius) / 2;
    }

    /// The straight distance between its ends that its length and radii give.
    double ideal_chord() const;
    /// The place so far along it.
    Point at(double distance) const;
    /// A step of length 1 onward, so far along it.
    Point direction_at(double distance) const;
    /// From its start to its end.
    Line vertices() const;
};

/// The fields of a route, by name.
using Properties = std::vector<std::pair<std::string, std::string>>;

/// Every figure is in the unit of its map, levels too.
struct CentreLine {
    std::string name{};
    std::vector<PlanElement> elements{}; ///< end to end; at least one
    Profile profile{};                   ///< by the distance along those
    double first_station = 0;
    Properties properties{};

    double length() const;
};

/// The map that a route is drawn on, and the curves that can be drawn there.
struct CadMap {
    enum class Curves { none, arcs, arcs_and_clothoids };

    Line vertices; ///< the route's
    double metres_per_unit = 1;
    Curves curves = Curves::arcs_and_clothoids;
};

/// Other curves stay as their chords. A straight is broken at each of `pins`.
CentreLine centre_line_of(const Route& route, const Grid& grid, const Line& pins,
                          const CadMap& map);

/// With its curves, and any levels and profile. Its line is in map coordinates.
Route route_along(const CentreLine& centre, double metres_per_unit);

/// The part of a profile between two chainages, counted from the first. It is level beyond its
/// ends.
Profile part_of(const Profile& profile, double from, double to);

/// "Route 3", for a route without a name of its own.
std::string usual_route_name(std::int64_t id);

} // namespace corridor
