#pragma once

#include "grid/grid.hpp"
#include "grid/region.hpp"
#include "route/strip_tree.hpp"

#include <span>
#include <vector>

namespace corridor {

/// Places along a line in pixel coordinates, by their ground metres from its start.
class Chainage {
  public:
    Chainage(Line vertices, Grid grid);

    double length() const { return m_metres.back(); }
    /// Of each vertex.
    const std::vector<double>& of_vertices() const { return m_metres; }
    /// Beyond either end, that end.
    Point at(double metres) const;
    std::vector<Point> at(std::span<const double> chainages) const;
    /// Of the line's point that is nearest to `place`.
    double nearest(Point place) const { return foot_on(nearest_segment(place).second, place); }
    double distance_to(Point place) const { return nearest_segment(place).first; }
    /// The centre of a place's cell that is nearest to the line, or of a large place nearly so.
    Point nearest_in(const Region& place) const;
    /// Where the line passes each of `vias`, in order. There are fewer if it misses one.
    std::vector<double> passages(std::span<const Region> vias) const;

  private:
    /// Its distance, and the vertex that it ends at.
    std::pair<double, std::size_t> nearest_segment(Point place) const;
    /// The chainage of the nearest point on the segment that ends at a vertex.
    double foot_on(std::size_t vertex, Point place) const;

    const Line& line() const { return m_tree.line(); }

    StripTree m_tree;
    Grid m_grid;
    std::vector<double> m_metres; // of each vertex
};

} // namespace corridor
