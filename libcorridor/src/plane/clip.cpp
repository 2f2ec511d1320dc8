#include "plane/clip.hpp"

#include <iterator>

namespace corridor {
namespace {

/// One side of a box, and the half of the plane inside it.
struct Side {
    double Point::*axis;
    double position;
    double inward;

    bool holds(Point point) const { return (point.*axis - position) * inward >= 0; }

    Point crossing(Point a, Point b) const {
        Point point = a + (b - a) * ((position - a.*axis) / (b.*axis - a.*axis));
        point.*axis = position;
        return point;
    }
};

/// The sections of `line` inside `side`.
std::vector<Line> sections_inside(const Line& line, const Side& side) {
    std::vector<Line> sections;
    bool was_inside = false;
    for (std::size_t index = 0; index < line.size(); ++index) {
        const bool inside = side.holds(line[index]);
        if (inside && !was_inside) {
            sections.emplace_back();
        }
        if (index > 0 && inside != was_inside) {
            sections.back().push_back(side.crossing(line[index - 1], line[index]));
        }
        if (inside) {
            sections.back().push_back(line[index]);
        }
        was_inside = inside;
    }
    return sections;
}

Line ring_inside(const Line& ring, const Side& side) {
    Line kept;
    for (const Line& section : sections_inside(ring, side)) {
        kept.insert(kept.end(), section.begin(), section.end());
    }
    if (!kept.empty() && kept.back() != kept.front()) {
        kept.push_back(kept.front());
    }
    return kept;
}

Shape inside(const Shape& shape, const Side& side) {
    Shape kept;
    std::copy_if(shape.points.begin(), shape.points.end(), std::back_inserter(kept.points),
                 [&](Point point) { return side.holds(point); });
    for (const Line& line : shape.lines) {
        std::ranges::move(sections_inside(line, side), std::back_inserter(kept.lines));
    }
    for (const Polygon& polygon : shape.polygons) {
        Polygon rings;
        for (const Line& ring : polygon) {
            if (Line part = ring_inside(ring, side); !part.empty()) {
                rings.push_back(std::move(part));
            }
        }
        if (!rings.empty()) {
            kept.polygons.push_back(std::move(rings));
        }
    }
    return kept;
}

} // namespace

Shape clipped(const Shape& shape, const Box& box) {
    Shape kept = inside(shape, {&Point::x, box.least.x, 1});
    kept = inside(kept, {&Point::x, box.greatest.x, -1});
    kept = inside(kept, {&Point::y, box.least.y, 1});
    return inside(kept, {&Point::y, box.greatest.y, -1});
}

} // namespace corridor
