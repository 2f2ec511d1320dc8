#include "grid/burn.hpp"

#include "plane/capsule.hpp"

namespace corridor {
namespace {

/// How far, in cells, rounding may have moved a vertex that was meant to lie on a cell's edge.
constexpr double slack = 1e-7;

void emit(int y, int left, int right, const Window& window, const SpanSink& sink) {
    const Span span{std::max(left, window.left), std::min(right, window.right)};
    if (span.left < span.right) {
        sink(y, span);
    }
}

double x_at(Point a, Point b, double y) { return a.x + (y - a.y) * (b.x - a.x) / (b.y - a.y); }

/// The cells that a segment passes through, each taken `inset` smaller on every side.
void burn_edge(Point a, Point b, double inset, const Window& window, const SpanSink& sink) {
    if (a.y > b.y) {
        std::swap(a, b);
    }
    const int last = std::min(index_of(b.y - inset), window.bottom - 1);
    for (int y = std::max(index_of(a.y + inset), window.top); y <= last; ++y) {
        const double enter = a.y >= y ? a.x : x_at(a, b, y);
        const double leave = b.y <= y + 1 ? b.x : x_at(a, b, y + 1);
        // Neighbouring rows share the column of their common point, which joins them by an edge.
        emit(y, index_of(std::min(enter, leave) + inset),
             index_of(std::max(enter, leave) - inset) + 1, window, sink);
    }
}

void burn_capsule(Point a, Point b, double radius, const Grid& grid, const Window& window,
                  const SpanSink& sink) {
    const double rows = 1.01 * grid.scale(index_of(a.y)).reach(radius).y + 1;
    const int last = std::min(index_of(std::max(a.y, b.y) + rows), window.bottom - 1);
    for (int y = std::max(index_of(std::min(a.y, b.y) - rows), window.top); y <= last; ++y) {
        const CellScale& scale = grid.scale(y);
        const Interval columns = inside_capsule(scale.metres({0, y + 0.5 - a.y}), scale.column,
                                                scale.metres(b - a), radius);
        if (!columns.empty()) {
            emit(y, -index_of(0.5 + slack - a.x - columns.low),
                 index_of(a.x + columns.high + 0.5 + slack), window, sink);
        }
    }
}

/// A capsule is convex, so within a row it reaches furthest along the row's top or bottom, or at
/// the leftmost or rightmost point of one of its ends.
void burn_capsule_whole(Point a, Point b, double radius, const Grid& grid, const Window& window,
                        const SpanSink& sink) {
    const auto [top, bottom] = std::minmax(a.y, b.y);
    const double rows = 1.02 * grid.scale(index_of(a.y)).reach(radius).y + 1;
    const int last = std::min(index_of(bottom + rows), window.bottom - 1);
    for (int y = std::max(index_of(top - rows), window.top); y <= last; ++y) {
        // Where the scale varies, it is taken halfway to the segment.
        const CellScale& scale =
            grid.scale(index_of((y + 0.5 + std::clamp(y + 0.5, top, bottom)) / 2));
        Interval reached;
        for (const int edge : {y, y + 1}) {
            const Interval columns = inside_capsule(scale.metres({0, edge - a.y}), scale.column,
                                                    scale.metres(b - a), radius);
            if (!columns.empty()) {
                reached.include(a.x + columns.low);
                reached.include(a.x + columns.high);
            }
        }
        const Point widest = Point{1, -dot(scale.column, scale.row) / dot(scale.row, scale.row)} *
                             scale.reach(radius).x;
        for (const Point extreme : {a - widest, a + widest, b - widest, b + widest}) {
            if (extreme.y >= y && extreme.y <= y + 1) {
                reached.include(extreme.x);
            }
        }
        if (!reached.empty()) {
            emit(y, index_of(reached.low), index_of(reached.high) + 1, window, sink);
        }
    }
}

/// Whether a polygon has no width or no height, and so could hide between two rows of cells.
bool is_flat(const Polygon& polygon) {
    Box box;
    for (const Line& ring : polygon) {
        std::for_each(ring.begin(), ring.end(), [&](Point point) { box.include(point); });
    }
    return std::min(box.greatest.x - box.least.x, box.greatest.y - box.least.y) <= 2 * slack;
}

/// A line of one point counts as a segment of no length.
template <typename Visit> void for_each_segment(const Line& line, Visit visit) {
    if (line.size() == 1) {
        visit(line[0], line[0]);
    }
    for (std::size_t index = 1; index < line.size(); ++index) {
        visit(line[index - 1], line[index]);
    }
}

} // namespace

void burn_interior(const Polygon& polygon, const Window& window, const SpanSink& sink) {
    std::vector<std::pair<int, int>> crossings; // row, first column to the right of the edge
    for (const Line& ring : polygon) {
        for (std::size_t index = 0; index < ring.size(); ++index) {
            Point a = ring[index];
            Point b = ring[index + 1 < ring.size() ? index + 1 : 0];
            if (a.y > b.y) {
                std::swap(a, b);
            }
            const int end = std::min(-index_of(0.5 - b.y), window.bottom);
            for (int y = std::max(-index_of(0.5 - a.y), window.top); y < end; ++y) {
                crossings.emplace_back(y, index_of(x_at(a, b, y + 0.5) + 0.5));
            }
        }
    }
    std::sort(crossings.begin(), crossings.end());
    for (std::size_t index = 0; index + 1 < crossings.size(); index += 2) {
        emit(crossings[index].first, crossings[index].second, crossings[index + 1].second, window,
             sink);
    }
}

void burn_line(const Line& line, const Window& window, const SpanSink& sink) {
    for_each_segment(line, [&](Point a, Point b) { burn_edge(a, b, 0, window, sink); });
}

void burn_near(const Line& line, double distance, const Grid& grid, const Window& window,
               const SpanSink& sink) {
    const double radius = distance * (1 + 1e-12);
    for_each_segment(line,
                     [&](Point a, Point b) { burn_capsule(a, b, radius, grid, window, sink); });
}

void burn_reached(const Line& line, double distance, const Grid& grid, const Window& window,
                  const SpanSink& sink) {
    // A cell that the buffer only borders is not reached.
    const double radius = std::max(distance - slack * grid.cell_size(), distance / 2);
    const double rows = std::max(grid.scale(0).reach(distance).y / 4, 4.0);
    for_each_segment(line, [&](Point a, Point b) {
        // Each piece is short enough for one scale to stand for it.
        const int pieces =
            grid.has_one_scale() ? 1 : std::min(index_of(std::abs(b.y - a.y) / rows), 1000) + 1;
        for (int piece = 0; piece < pieces; ++piece) {
            burn_capsule_whole(a + (b - a) * (1.0 * piece / pieces),
                               a + (b - a) * ((piece + 1.0) / pieces), radius, grid, window, sink);
        }
    });
}

void burn_touched(const Shape& shape, const Window& window, const SpanSink& sink) {
    for (const Point point : shape.points) {
        burn_edge(point, point, 0, window, sink);
    }
    for (const Line& line : shape.lines) {
        burn_line(line, window, sink);
    }
    for (const Polygon& polygon : shape.polygons) {
        burn_interior(polygon, window, sink);
        const double inset = is_flat(polygon) ? 0 : slack;
        for (const Line& ring : polygon) {
            for_each_segment(ring, [&](Point a, Point b) { burn_edge(a, b, inset, window, sink); });
        }
    }
}

Region burnt_region(const std::function<void(const SpanSink&)>& burn) {
    Region::Builder builder;
    burn([&](int y, Span span) { builder.add(y, span); });
    return builder.build();
}

} // namespace corridor
