#include "search/model/stencil.hpp"

#include "plane/capsule.hpp"
#include "plane/walk.hpp"
#include "route/limits.hpp"

#include <array>

namespace corridor {

Stencil::Stencil(Cell offset) : move(offset) {
    walk_segment(centre_of({}), centre_of(move), [this](Cell cell, double from, double to) {
        if (!pieces.empty()) {
            if (const Cell last = pieces.back().cell; last.x != cell.x && last.y != cell.y) {
                corners.emplace_back(Cell{last.x, cell.y}, Cell{cell.x, last.y});
            }
        }
        pieces.push_back({cell, to - from});
        return true;
    });
    for (int index = 0; index <= station_count(move); ++index) {
        stations.push_back(station_of(move, index));
    }
}

Station station_of(Cell move, int index) {
    const double count = station_count(move);
    const Point place = centre_of({}) + Point{move.x * static_cast<double>(index) / count,
                                              move.y * static_cast<double>(index) / count};
    const Cell under = cell_at(place);
    const Point aside = place - centre_of(under);
    const auto sign = [](double value) {
        return static_cast<int>(value > 0) - static_cast<int>(value < 0);
    };
    return {under, under + Cell{sign(aside.x), sign(aside.y)}, norm(aside)};
}

bool is_too_near(Cell square, Cell from, Cell to, double clearance, const CellScale& scale) {
    const Point along = scale.metres(centre_of(to) - centre_of(from));
    const Point middle = centre_of(square) - centre_of(from);
    const std::array<Point, 4> corners{
        scale.metres(middle + Point{-0.5, -0.5}), scale.metres(middle + Point{0.5, -0.5}),
        scale.metres(middle + Point{0.5, 0.5}), scale.metres(middle + Point{-0.5, 0.5})};
    double gap = square == from ? 0 : infinity;
    for (std::size_t index = 0; index < corners.size(); ++index) {
        const Point corner = corners[index];
        const Point side = corners[(index + 1) % corners.size()] - corner;
        const bool crosses = cross(along, corner) * cross(along, corner + side) < 0 &&
                             cross(side, corner) * cross(side, corner - along) < 0;
        gap = std::min({gap, crosses ? 0 : distance_to_segment(corner, along),
                        distance_to_segment(corner * -1, side),
                        distance_to_segment(along - corner, side)});
    }
    return gap < clearance * (1 - limit_tolerance / 2);
}

CellScale smallest_scale(const Grid& grid, const Window& area) {
    CellScale smallest = grid.scale(area.top);
    for (const int row : {(area.top + area.bottom) / 2, area.bottom - 1}) {
        const CellScale& scale = grid.scale(row);
        smallest.column =
            norm(scale.column) < norm(smallest.column) ? scale.column : smallest.column;
        smallest.row = norm(scale.row) < norm(smallest.row) ? scale.row : smallest.row;
    }
    return smallest;
}

Region footprint_of(Cell move, double clearance, const CellScale& scale) {
    const Window near =
        Window::of({}).joined(Window::of(move)).grown(cell_at(scale.reach(clearance)) + Cell{1, 1});
    Region::Builder cells;
    for (int y = near.top; y < near.bottom; ++y) {
        for (int x = near.left; x < near.right; ++x) {
            if (is_too_near({x, y}, {}, move, clearance, scale)) {
                cells.add({x, y});
            }
        }
    }
    return cells.build();
}

} // namespace corridor
