#pragma once

#include "plane/cell.hpp"

namespace corridor {

/// Closed rings: the outline, then the holes.
using Polygon = std::vector<Line>;

struct Box {
    Point least{infinity, infinity};
    Point greatest{-infinity, -infinity};

    bool empty() const { return least.x > greatest.x; }
    void include(Point point) {
        least = {std::min(least.x, point.x), std::min(least.y, point.y)};
        greatest = {std::max(greatest.x, point.x), std::max(greatest.y, point.y)};
    }
    bool meets(const Box& other) const {
        return least.x <= other.greatest.x && other.least.x <= greatest.x &&
               least.y <= other.greatest.y && other.least.y <= greatest.y;
    }
};

/// Any geometry, reduced to flat straight-edged parts.
struct Shape {
    std::vector<Point> points;
    std::vector<Line> lines;
    std::vector<Polygon> polygons;

    bool empty() const { return points.empty() && lines.empty() && polygons.empty(); }
};

/// Visits the points, each line and each ring of a shape, const or not, as lists of vertices.
template <typename AnyShape, typename Visit> void for_each_part(AnyShape& shape, Visit visit) {
    visit(shape.points);
    for (auto& line : shape.lines) {
        visit(line);
    }
    for (auto& polygon : shape.polygons) {
        for (auto& ring : polygon) {
            visit(ring);
        }
    }
}

inline Box bounds_of(const Shape& shape) {
    Box box;
    for_each_part(shape, [&](const Line& part) {
        for (const Point point : part) {
            box.include(point);
        }
    });
    return box;
}

} // namespace corridor
