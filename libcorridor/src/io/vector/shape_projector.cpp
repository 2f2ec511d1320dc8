#include "io/vector/shape_projector.hpp"

#include "plane/capsule.hpp"
#include "plane/clip.hpp"
#include "plane/walk.hpp"

#include <iterator>
#include <utility>

namespace corridor {
namespace {

constexpr int patches_across = 64;

Box near_pixels(const Grid& grid, double margin) {
    Point reach;
    for (const int row : {0, grid.rows() - 1}) {
        const Point here = grid.scale(row).reach(margin);
        reach = {std::max(reach.x, here.x), std::max(reach.y, here.y)};
    }
    // The cells of a row on a pole have no width.
    if (const double period = longitude_period(grid.crs()); period > 0) {
        reach.x = std::min(reach.x, period / 2 / std::abs(grid.affine()[1]));
    }
    reach = reach * 1.05 + Point{2, 2};
    return {Point{} - reach, Point{1.0 * grid.columns(), 1.0 * grid.rows()} + reach};
}

Line lattice_over(const Box& box, int steps) {
    const Point step = (box.greatest - box.least) * (1.0 / steps);
    Line points;
    for_each_cell({0, 0, steps + 1, steps + 1}, [&](Cell at) {
        points.push_back(box.least + Point{at.x * step.x, at.y * step.y});
    });
    return points;
}

bool holds(const Box& outer, const Box& inner) {
    return outer.least.x <= inner.least.x && outer.least.y <= inner.least.y &&
           inner.greatest.x <= outer.greatest.x && inner.greatest.y <= outer.greatest.y;
}

Box shifted(const Box& box, Point by) { return {box.least + by, box.greatest + by}; }

Shape shifted(Shape shape, Point by) {
    for_each_vertex(shape, [by](Point& point) { point = point + by; });
    return shape;
}

void append(Shape& shape, Shape more) {
    const auto move_all = [](auto& from, auto& to) {
        std::move(from.begin(), from.end(), std::back_inserter(to));
    };
    move_all(more.points, shape.points);
    move_all(more.lines, shape.lines);
    move_all(more.polygons, shape.polygons);
}

} // namespace

ShapeProjector::ShapeProjector(const std::string& crs, const Grid& grid, double margin)
    : m_grid(grid), m_near(near_pixels(grid, margin)), m_to_grid(crs, grid.crs()),
      m_grid_period(crs.empty() ? 0 : longitude_period(grid.crs())) {
    find_neighbourhoods(crs);
    if (!m_boxes.empty() && !m_to_grid.is_identity()) {
        m_patches.resize(std::size_t{patches_across} * patches_across);
    }
}

void ShapeProjector::find_neighbourhoods(const std::string& crs) {
    constexpr int steps = 16;
    const Line places = m_grid.to_map(lattice_over(m_near, steps));
    Line images = places;
    const double period = m_grid.crs().empty() ? 0 : longitude_period(crs);
    if (!m_to_grid.is_identity()) {
        // Far from its home a projection may give numbers that mean nothing: they do not lead back.
        Reprojection(m_grid.crs(), crs).apply(images);
        Line returned = images;
        m_to_grid.apply(returned);
        for (std::size_t index = 0; index < places.size(); ++index) {
            const Point error = returned[index] - places[index];
            const double east =
                m_grid_period > 0 ? std::remainder(error.x, m_grid_period) : error.x;
            if (!(norm({east, error.y}) < norm(places.back() - places.front()) / (4 * steps))) {
                return;
            }
        }
    }
    const double middle = images[images.size() / 2].x;
    Box box;
    for (const Point image : images) {
        box.include(
            {period > 0 ? middle + std::remainder(image.x - middle, period) : image.x, image.y});
    }
    // The outline may bulge between the points of the lattice, and a pole may lie among them.
    const Point size = box.greatest - box.least;
    Point spare = size * (1.0 / steps);
    if (period > 0 && size.x > period / 2) {
        spare = {period, size.y / 4};
    }
    box = {box.least - spare, box.greatest + spare};
    m_boxes = {box};
    if (period > 0) {
        const double pole = period / 4 * (m_to_grid.is_identity() ? 1 : 1 - 1e-7);
        box = {{std::max(box.least.x, middle - period / 2), std::max(box.least.y, -pole)},
               {std::min(box.greatest.x, middle + period / 2), std::min(box.greatest.y, pole)}};
        m_boxes = {box, shifted(box, {-period, 0}), shifted(box, {period, 0})};
    }
}

void ShapeProjector::convert_exactly(std::span<Point> points) const {
    m_to_grid.apply(points);
    for (Point& point : points) {
        point = m_grid.to_pixel(m_grid_period > 0 ? wrap_longitude(point, m_grid, m_grid_period)
                                                  : point);
    }
}

Point ShapeProjector::convert(Point point) {
    if (!m_patches.empty()) {
        const Box& box = m_boxes.front();
        const Point side = (box.greatest - box.least) * (1.0 / patches_across);
        const Point offset = point - box.least;
        const Cell index{std::clamp(index_of(offset.x / side.x), 0, patches_across - 1),
                         std::clamp(index_of(offset.y / side.y), 0, patches_across - 1)};
        LazyPatch& lazy = m_patches[index.y * patches_across + index.x];
        if (!std::exchange(lazy.tried, true)) {
            const Point corner = box.least + Point{index.x * side.x, index.y * side.y};
            lazy.patch = WarpPatch::fit({corner, corner + side}, [this](std::span<Point> points) {
                convert_exactly(points);
            });
        }
        if (lazy.patch) {
            return lazy.patch->at(point);
        }
    }
    convert_exactly({&point, 1});
    return point;
}

/// Appends the images of an edge after its start, which is the last of `images`, up to `image`.
/// The edge is straight in the layer's CRS, and gains vertices where it bends in the grid's.
void ShapeProjector::follow_edge(Point from, Point to, Point image, int depth, Line& images) {
    constexpr double tolerance = 0.002;
    constexpr double shortest = 4;
    constexpr double longest = 512; // an S-shaped edge has its middle on the chord
    constexpr int deepest = 14;
    const Point start = images.back();
    const double length = norm(image - start);
    if (length > shortest && length < infinity && depth < deepest) {
        const Point middle = (from + to) * 0.5;
        const Point bend = convert(middle);
        if (length > longest || !(distance_to_segment(bend - start, image - start) <= tolerance)) {
            follow_edge(from, middle, bend, depth + 1, images);
            follow_edge(middle, to, image, depth + 1, images);
            return;
        }
    }
    images.push_back(image);
}

bool ShapeProjector::reproject(Shape& shape) {
    bool sound = true;
    for_each_part(shape, [&](Line& part) {
        Line images;
        images.reserve(part.size());
        for (std::size_t index = 0; index < part.size(); ++index) {
            if (index == 0 || &part == &shape.points) {
                images.push_back(convert(part[index]));
            } else {
                follow_edge(part[index - 1], part[index], convert(part[index]), 0, images);
            }
        }
        for (const Point image : images) {
            sound = sound && std::isfinite(image.x + image.y);
        }
        part = std::move(images);
    });
    return sound;
}

/// Does nothing, and returns false, unless the shape is lines whose vertices are all near the grid.
bool ShapeProjector::reproject_vertices(Shape& shape) const {
    if (!shape.points.empty() || !shape.polygons.empty()) {
        return false;
    }
    std::vector<Line> lines = shape.lines;
    for (Line& line : lines) {
        convert_exactly(line);
        if (!holds(m_near, bounds_of({line, {}, {}}))) {
            return false;
        }
        std::transform(line.begin(), line.end(), line.begin(), snap_pixel);
    }
    shape.lines = std::move(lines);
    return true;
}

/// On a grid of longitudes: mends edges that jump from one side to the other, and repeats the
/// shape a turn to the east and west.
Shape ShapeProjector::round_the_world(Shape pixels) const {
    const double turn = m_grid_period / std::abs(m_grid.affine()[1]);
    std::optional<double> first;
    for_each_part(pixels, [&](Line& part) {
        for (std::size_t index = 0; index < part.size() && !m_to_grid.is_identity(); ++index) {
            first = first.value_or(part[index].x);
            const double before = index > 0 ? part[index - 1].x : *first;
            part[index].x -= turn * std::round((part[index].x - before) / turn);
        }
    });
    const Box bounds = bounds_of(pixels);
    Shape copies;
    for (const double by : {0.0, -turn, turn}) {
        if (shifted(bounds, {by, 0}).meets(m_near)) {
            append(copies, shifted(pixels, {by, 0}));
        }
    }
    return copies;
}

std::optional<Shape> ShapeProjector::project(Shape shape, bool straight_legs) {
    if (m_to_grid.is_identity()) {
        for_each_vertex(shape, [this](Point& point) { point = m_grid.to_pixel(point); });
    } else if (!straight_legs || !reproject_vertices(shape)) {
        const Box bounds = bounds_of(shape);
        if (!m_boxes.empty() && !holds(m_boxes.front(), bounds)) {
            Shape near;
            for (const Box& box : m_boxes) {
                if (box.meets(bounds)) {
                    append(near, shifted(clipped(shape, box), m_boxes.front().least - box.least));
                }
            }
            shape = std::move(near);
        }
        if (!reproject(shape)) {
            return std::nullopt;
        }
    }
    if (m_grid_period > 0) {
        return round_the_world(std::move(shape));
    }
    return bounds_of(shape).meets(m_near) ? std::move(shape) : Shape{};
}

} // namespace corridor
