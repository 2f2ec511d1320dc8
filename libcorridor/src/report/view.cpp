#include "report/view.hpp"

namespace corridor {

Window frame_of(const Study& study) {
    const Grid& grid = study.inputs.grid();
    Window frame;
    const auto include = [&](const Line& line) {
        frame = frame.joined(bounds_of({line, {}, {}}).cells().clipped(grid.window()));
    };
    for (const StudiedRoute& studied : study.routes) {
        include(studied.route.line);
    }
    std::ranges::for_each(study.previous_lines(), include);
    for (const Group& group : study.groups) {
        if (group.baseline) {
            include(group.baseline->route.line);
        }
    }
    if (const auto& corridor = study.inputs.surface->corridor()) {
        frame = frame.joined(corridor->bounds());
    }
    if (frame.empty()) {
        return grid.window();
    }
    // A route that runs due north or east still gets a landscape round it.
    const CellScale& scale = grid.scale((frame.top + frame.bottom) / 2);
    const Point cell{norm(scale.column), norm(scale.row)};
    const Point metres{frame.width() * cell.x, frame.height() * cell.y};
    const Point wanted =
        Point{std::max(metres.x, metres.y * 1.3), std::max(metres.y, metres.x / 2)} * 1.16;
    frame = frame
                .grown({index_of((wanted.x - metres.x) / 2 / cell.x) + 4,
                        index_of((wanted.y - metres.y) / 2 / cell.y) + 4})
                .clipped(grid.window());
    return frame.size() > grid.window().size() / 5 * 4 ? grid.window() : frame;
}

View::View(const Grid& grid, const Window& frame, Cell most) : m_grid(grid), m_frame(frame) {
    const Box map = grid.map_bounds(frame);
    const Point span = map.greatest - map.least;
    const Point middle = map.least + span * 0.5;
    const Point centre = grid.to_pixel(middle);
    const CellScale& scale = grid.scale(index_of(centre.y));
    const Point metres{scale.length(grid.to_pixel(middle + Point{span.x, 0}) - centre),
                       scale.length(grid.to_pixel(middle + Point{0, span.y}) - centre)};
    m_metres_per_dot = std::max(metres.x / most.x, metres.y / most.y);
    m_size = {std::max(index_of(metres.x / m_metres_per_dot + 0.5), 1),
              std::max(index_of(metres.y / m_metres_per_dot + 0.5), 1)};
    // A bare image has no north, and keeps its first row on top.
    const bool bare = grid.crs().empty() && grid.affine() == Affine{0, 1, 0, 0, 0, 1};
    m_picture = Grid(m_size.x, m_size.y,
                     {map.least.x, span.x / m_size.x, 0, bare ? map.least.y : map.greatest.y, 0,
                      (bare ? 1 : -1) * span.y / m_size.y});
    const auto pixel_of = [&](Cell dot) { return grid.to_pixel(m_picture.to_map(as_point(dot))); };
    m_corner = pixel_of({});
    m_across = (pixel_of({m_size.x, 0}) - m_corner) * (1.0 / m_size.x);
    m_down = (pixel_of({0, m_size.y}) - m_corner) * (1.0 / m_size.y);
}

double View::cells_per_dot() const { return std::max(norm(m_across), norm(m_down)); }

Line View::to_dots(Line pixels) const {
    // Cairo's coordinates are fixed-point numbers, which wrap round beyond about this.
    constexpr double far = 1e6;
    for (Point& point : pixels) {
        point = to_dot(point);
        point = {std::clamp(point.x, -far, far), std::clamp(point.y, -far, far)};
    }
    return pixels;
}

Point View::to_dot(Point pixel) const { return m_picture.to_pixel(m_grid.to_map(pixel)); }

} // namespace corridor
