#pragma once

#include "plane/cell.hpp"

namespace corridor {

/// A line that clips a cell by less than this many cell widths passes through its corner.
inline constexpr double graze = 1e-6;

/// Calls visit(cell, from, to) for each cell that the segment passes through, in order, with the
/// shares of the segment at which it enters and leaves. Stops when `visit` returns false, and
/// returns whether it reached the end.
template <typename Visit> bool walk_segment(Point a, Point b, Visit visit) {
    const Point along = b - a;
    const double least_share = graze / norm(along);
    const auto first_edge = [](double start, double delta) {
        return std::floor(start) + (delta > 0 ? 1 : 0);
    };
    const auto share_at = [](double edge, double start, double delta) {
        return std::abs(delta) > graze ? (edge - start) / delta : infinity;
    };
    Point edge{first_edge(a.x, along.x), first_edge(a.y, along.y)};
    double from = 0;
    while (from < 1) {
        const double next_x = share_at(edge.x, a.x, along.x);
        const double next_y = share_at(edge.y, a.y, along.y);
        double to = std::min(next_x, next_y);
        if (next_x <= next_y) {
            edge.x += along.x > 0 ? 1 : -1;
        } else {
            edge.y += along.y > 0 ? 1 : -1;
        }
        if (to > 1 - least_share) {
            to = 1;
        }
        // A sliver's length goes to the next cell, so the shares always add up to one.
        if (to - from > least_share || to == 1) {
            if (!visit(cell_at(a + along * ((from + to) / 2)), from, to)) {
                return false;
            }
            from = to;
        }
    }
    return true;
}

/// Removes the rounding that map coordinates leave on a cell's centre or edge.
inline Point snap_pixel(Point pixel) {
    const auto snap = [](double value) {
        const double nearest = std::round(value * 2) / 2;
        return std::abs(value - nearest) < graze ? nearest : value;
    };
    return {snap(pixel.x), snap(pixel.y)};
}

/// Calls visit(from, to) for equal steps along the line, none over `most` columns or rows.
template <typename Visit> void for_each_step(const Line& line, double most, Visit visit) {
    for (std::size_t index = 1; index < line.size(); ++index) {
        const Point start = line[index - 1];
        const Point along = line[index] - start;
        const double span = std::max(std::abs(along.x), std::abs(along.y)) / most;
        const int steps = std::max(-index_of(graze - span), span > 0 ? 1 : 0);
        Point from = start;
        for (int step = 1; step <= steps; ++step) {
            const Point to =
                step == steps ? line[index] : start + along * (static_cast<double>(step) / steps);
            visit(from, to);
            from = to;
        }
    }
}

} // namespace corridor
