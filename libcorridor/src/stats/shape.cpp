#include "stats/shape.hpp"

#include "plane/capsule.hpp"
#include "plane/walk.hpp"
#include "route/overlap.hpp"

#include <numbers>
#include <utility>

namespace corridor {
namespace {

/// The metres between a cell's square and a segment, which is zero if they meet.
double distance_to_cell(Cell cell, Point from, Point to, const Grid& grid) {
    const CellScale& scale = grid.scale(cell.y);
    const Point along = scale.metres(to - from);
    const Point corner = centre_of(cell) - Point{0.5, 0.5};
    const std::array<Point, 5> outline{{{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}}};
    double least = cell_at(from) == cell ? 0 : infinity;
    for (std::size_t side = 0; side < 4; ++side) {
        const Point start = scale.metres(corner + outline.at(side) - from);
        const Point edge = scale.metres(outline.at(side + 1) - outline.at(side));
        if (cross(along, start) * cross(along, start + edge) < 0 &&
            cross(edge, start) * cross(edge, start - along) < 0) {
            return 0;
        }
        least = std::min({least, distance_to_segment(start, along),
                          distance_to_segment(start * -1, edge),
                          distance_to_segment(along - start, edge)});
    }
    return least;
}

} // namespace

ShapeFigures shape_of(const Layout& layout) {
    ShapeFigures shape{std::ssize(layout.bends), 0, std::ranges::min(layout.legs)};
    for (const Bend& bend : layout.bends) {
        shape.sharpest_turn = std::max(shape.sharpest_turn, bend.deflection);
        shape.smallest_radius = std::min(shape.smallest_radius, bend.radius);
        shape.has_arcs = shape.has_arcs || bend.is_arc();
    }
    return shape;
}

std::optional<Intrusion> first_intrusion(const Line& line, const CachedRaster& ground,
                                         double clearance) {
    const Grid& grid = ground.grid();
    std::optional<Intrusion> found;
    const auto examine = [&](Point from, Point to) {
        if (found) {
            return;
        }
        const Window step = Window::of(cell_at(from)).joined(Window::of(cell_at(to)));
        const Window near = step.grown(grid.reach(clearance, step)).clipped(grid.window());
        for_each_cell(near, [&](Cell cell) {
            const double distance =
                ground.passable(cell) ? infinity : distance_to_cell(cell, from, to, grid);
            if (distance < (found ? found->distance : clearance)) {
                found = Intrusion{cell, distance};
            }
        });
    };
    if (line.size() == 1) {
        examine(line.front(), line.front());
    }
    for_each_step(vertices_of(line), std::max(4.0, clearance / grid.cell_size()), examine);
    return found;
}

} // namespace corridor
