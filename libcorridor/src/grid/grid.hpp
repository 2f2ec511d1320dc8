#pragma once

#include "plane/shape.hpp"

#include <array>
#include <memory>
#include <string>

namespace corridor {

/// The ground metres covered by a step of one column, and by a step of one row.
struct CellScale {
    Point column{1, 0};
    Point row{0, 1};

    /// A pixel offset in ground metres.
    Point metres(Point offset) const { return column * offset.x + row * offset.y; }
    double length(Point offset) const { return norm(metres(offset)); }
    /// The inverse of `metres`.
    Point pixels(Point ground) const {
        return Point{cross(ground, row), cross(column, ground)} * (1 / cross(column, row));
    }
    /// How many columns and rows `distance` metres can span.
    Point reach(double distance) const {
        const double area = std::abs(cross(column, row));
        return {distance * norm(row) / area, distance * norm(column) / area};
    }
};

/// GDAL's geotransform: x = t[0] + column t[1] + row t[2], y = t[3] + column t[4] + row t[5].
using Affine = std::array<double, 6>;

/// Where a raster's cells lie and how large they are on the ground. Cheap to copy.
class Grid {
  public:
    Grid() = default;

    /// Measures ground in map units; io's `georeferenced_grid` knows what a CRS does to them.
    Grid(int columns, int rows, const Affine& affine);

    /// `scales` has one entry, or one for each row.
    Grid(int columns, int rows, const Affine& affine, std::string crs,
         std::vector<CellScale> scales);

    int columns() const { return m_columns; }
    int rows() const { return m_rows; }
    Window window() const { return {0, 0, m_columns, m_rows}; }
    bool contains(Cell cell) const { return window().contains(cell); }
    const Affine& affine() const { return m_affine; }

    /// WKT, or empty where there is no CRS.
    const std::string& crs() const { return m_ground->crs; }

    Point to_map(Point pixel) const;
    Line to_map(Line pixels) const;
    Point to_pixel(Point map) const;
    Box map_bounds(const Window& cells) const;
    Box map_bounds() const { return map_bounds(window()); }

    bool has_one_scale() const { return m_ground->scales.size() == 1; }

    /// Rows beyond the raster have the scale of the nearest one.
    const CellScale& scale(int row) const {
        const auto& scales = m_ground->scales;
        return scales[static_cast<std::size_t>(
            std::clamp(row, 0, static_cast<int>(scales.size()) - 1))];
    }

    /// By what share the size of a cell differs between two rows.
    double change_of_scale(int row, int other) const;

    /// The offset from one pixel position to a nearby one, in ground metres.
    Point ground_offset(Point from, Point to) const {
        return scale(index_of((from.y + to.y) / 2)).metres(to - from);
    }
    double distance(Point from, Point to) const { return norm(ground_offset(from, to)); }

    /// A step of one cell's length on a bearing, in degrees clockwise from grid north.
    Point direction_of(double bearing, int row) const;
    /// The bearing of a pixel offset, from 0 to 360 degrees.
    double bearing_of(Point offset, int row) const;

    /// The longer side of a middle cell, in metres.
    double cell_size() const;

    /// How many columns and rows `distance` metres can span anywhere in `area`, rounded up.
    Cell reach(double distance, const Window& area) const;

    /// Whether the cells of both grids coincide to a thousandth of a cell. Ignores the CRS.
    bool has_cells_of(const Grid& other) const;

    /// "591015,4926975 (column 3, row 7)", for messages.
    std::string describe(Cell cell) const;

  private:
    /// A step east and one north that are equally long, as pixel offsets.
    CellScale compass(int row) const;

    struct Ground {
        std::string crs;
        std::vector<CellScale> scales{CellScale{}};
    };

    int m_columns = 0;
    int m_rows = 0;
    Affine m_affine{0, 1, 0, 0, 0, 1};
    std::shared_ptr<const Ground> m_ground = std::make_shared<Ground>();
};

/// Refuses a grid larger than any that the tools can work on. `origin` names its source.
void check_grid_size(double columns, double rows, const std::string& origin,
                     const std::string& remedy);

/// "591015,4926975", as --from takes it.
std::string describe(Point map);

} // namespace corridor
