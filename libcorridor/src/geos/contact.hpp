#pragma once

#include "grid/grid.hpp"
#include "plane/capsule.hpp"

#include <optional>

// Where routes meet map features. Shapes are in pixel coordinates; chainages are ground metres
// from a route's start.

namespace corridor {

/// A route meets a line, passes through a polygon, or passes through a point's buffer.
struct Crossing {
    Point place; ///< where it begins
    double chainage = 0;
    double length = 0;             ///< through the polygon or the buffer, or along the line
    std::optional<double> angle{}; ///< 0 to 90 degrees, to the line or the outline
    bool is_near_miss = false;     ///< it only passes a point
};

struct Contact {
    std::size_t route = 0;
    std::vector<Interval> covered{}; ///< chainages in the feature or its buffer; they may overlap
    std::vector<Crossing> crossings{};
};

/// How near a route comes to a feature.
struct Approach {
    std::size_t route = 0;
    double distance = infinity;
    double chainage = 0; ///< of the route's nearest point, or of its first contact
    Point place{};       ///< the feature's nearest point
    bool is_left = false;
    double length = 0;     ///< of the route that is inside the feature, or runs along it
    double strip_area = 0; ///< of the feature, within a strip along the route
};

/// Sorted, with those that touch or overlap joined.
std::vector<Interval> merged(std::vector<Interval> intervals);

/// Routes, indexed so that each of many features is tried only against the parts near it.
class RouteIndex {
  public:
    RouteIndex(const std::vector<Line>& routes, const Grid& grid);
    RouteIndex(const RouteIndex&) = delete;
    RouteIndex& operator=(const RouteIndex&) = delete;
    ~RouteIndex();

    /// One entry for each route that meets the feature or comes within `buffer` metres of it.
    std::vector<Contact> contacts(Shape feature, double buffer) const;
    /// One entry for each route that comes within `reach` metres. The strip is `width` wide.
    std::vector<Approach> approaches(const Shape& feature, double reach, double width) const;

  private:
    struct State;
    std::unique_ptr<State> m_state;
};

} // namespace corridor
