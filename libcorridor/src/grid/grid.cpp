#include "grid/grid.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>

namespace corridor {

Grid::Grid(int columns, int rows, const Affine& affine)
    : Grid(columns, rows, affine, "", {CellScale{{affine[1], affine[4]}, {affine[2], affine[5]}}}) {
}

Grid::Grid(int columns, int rows, const Affine& affine, std::string crs,
           std::vector<CellScale> scales)
    : m_columns(columns), m_rows(rows), m_affine(affine),
      m_ground(std::make_shared<Ground>(Ground{std::move(crs), std::move(scales)})) {}

Point Grid::to_map(Point pixel) const {
    const Affine& t = m_affine;
    return {t[0] + pixel.x * t[1] + pixel.y * t[2], t[3] + pixel.x * t[4] + pixel.y * t[5]};
}

Line Grid::to_map(Line pixels) const {
    for (Point& point : pixels) {
        point = to_map(point);
    }
    return pixels;
}

Point Grid::to_pixel(Point map) const {
    const Affine& t = m_affine;
    const Point offset = map - Point{t[0], t[3]};
    if (t[2] == 0 && t[4] == 0) {
        return {offset.x / t[1], offset.y / t[5]};
    }
    const Point column{t[1], t[4]};
    const Point row{t[2], t[5]};
    return {cross(offset, row) / cross(column, row), cross(column, offset) / cross(column, row)};
}

Box Grid::map_bounds(const Window& cells) const {
    Box box;
    for (const int x : {cells.left, cells.right}) {
        for (const int y : {cells.top, cells.bottom}) {
            box.include(to_map(as_point({x, y})));
        }
    }
    return box;
}

double Grid::change_of_scale(int row, int other) const {
    return has_one_scale()
               ? 0
               : std::max(std::abs(norm(scale(other).column) / norm(scale(row).column) - 1),
                          std::abs(norm(scale(other).row) / norm(scale(row).row) - 1));
}

CellScale Grid::compass(int row) const {
    const CellScale map = has_one_scale()
                              ? scale(row)
                              : CellScale{{m_affine[1], m_affine[4]}, {m_affine[2], m_affine[5]}};
    const auto step = [&](Point way) {
        // A degree east is shorter than one north.
        const Point pixels = map.pixels(way);
        return has_one_scale() ? pixels : pixels * (1 / scale(row).length(pixels));
    };
    return {step({1, 0}), step({0, 1})};
}

Point Grid::direction_of(double bearing, int row) const {
    const auto tidy = [](double part) { return std::abs(part) < 1e-14 ? 0 : part; };
    const Point way = compass(row).metres(
        {tidy(std::sin(bearing * radians_a_degree)), tidy(std::cos(bearing * radians_a_degree))});
    return way * (1 / norm(way));
}

double Grid::bearing_of(Point offset, int row) const {
    const Point way = compass(row).pixels(offset);
    return std::fmod(std::atan2(way.x, way.y) / radians_a_degree + 360, 360);
}

double Grid::cell_size() const {
    const CellScale& middle = scale(m_rows / 2);
    return std::max(norm(middle.column), norm(middle.row));
}

Cell Grid::reach(double distance, const Window& area) const {
    // Cells shrink toward the poles, so the top or the bottom row has the smallest.
    const int rows = index_of(scale(area.top).reach(distance).y) + 1;
    const Point top = scale(area.top - rows).reach(distance);
    const Point bottom = scale(area.bottom - 1 + rows).reach(distance);
    return {std::min(index_of(std::max(top.x, bottom.x)) + 1, m_columns),
            std::min(index_of(std::max(top.y, bottom.y)) + 1, m_rows)};
}

bool Grid::has_cells_of(const Grid& other) const {
    const auto coincides = [&](int x, int y) {
        const Point corner{static_cast<double>(x), static_cast<double>(y)};
        return norm(to_pixel(other.to_map(corner)) - corner) < 1e-3;
    };
    return window() == other.window() && coincides(0, 0) && coincides(m_columns, 0) &&
           coincides(0, m_rows);
}

std::string Grid::describe(Cell cell) const {
    return fmt::format("{} (column {}, row {})", corridor::describe(to_map(centre_of(cell))),
                       cell.x, cell.y);
}

void check_grid_size(double columns, double rows, const std::string& origin,
                     const std::string& remedy) {
    constexpr double most_cells = 5e10;
    constexpr double longest_side = 4e6;
    if (!(columns * rows <= most_cells && std::max(columns, rows) <= longest_side)) {
        throw DataError(fmt::format(
            "{}: a grid of {:.0f} x {:.0f} cells would need about {:.0f} GB; the limits are {:.0g} "
            "cells and {:.0f} on a side. {}",
            origin, columns, rows, columns * rows * 4e-9, most_cells, longest_side, remedy));
    }
}

std::string describe(Point map) { return fmt::format("{:.11g},{:.11g}", map.x, map.y); }

} // namespace corridor
