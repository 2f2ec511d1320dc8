#pragma once

#include "plane/cell.hpp"

#include <span>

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
    /// The cells that it touches, if it is in pixel coordinates and not empty.
    Window cells() const {
        return Window::of(cell_at(least)).joined(Window::of(cell_at(greatest)));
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

template <typename AnyShape, typename Visit> void for_each_vertex(AnyShape& shape, Visit visit) {
    for_each_part(shape, [&](auto& part) { std::for_each(part.begin(), part.end(), visit); });
}

/// Visits each point as a line of one vertex, and then each line and each ring.
template <typename Visit> void for_each_line(const Shape& shape, Visit visit) {
    for (const Point point : shape.points) {
        visit(Line{point});
    }
    for_each_part(shape, [&](const Line& part) {
        if (&part != &shape.points && !part.empty()) {
            visit(part);
        }
    });
}

/// By the even-odd rule.
inline bool encloses(std::span<const Line> polygon, Point point) {
    bool inside = false;
    for (const Line& ring : polygon) {
        for (std::size_t index = 1; index < ring.size(); ++index) {
            const Point a = ring[index - 1] - point;
            const Point b = ring[index] - point;
            inside = inside != ((a.y > 0) != (b.y > 0) && (cross(a, b) > 0) == (b.y > a.y));
        }
    }
    return inside;
}

inline Box bounds_of(const Shape& shape) {
    Box box;
    for_each_vertex(shape, [&](Point point) { box.include(point); });
    return box;
}

} // namespace corridor
