#pragma once

#include "grid/cached_raster.hpp"
#include "io/gdal/crs.hpp"

#include <corridor/grid/error.hpp>

#include <variant>

namespace corridor {

/// A place is off the raster or off passable ground.
class PlaceError : public DataError {
  public:
    using DataError::DataError;
};

/// A point, or the path of a layer.
using PlaceSource = std::variant<Point, std::string>;

/// Where a route may start, pass or end: passable cells, at least one.
struct Place {
    struct Part {
        std::int64_t id = 0; ///< the feature's, or 1 for a point
        Region cells;
    };
    Region cells;
    std::vector<Part> parts;
};

/// Finds places on a surface. Each failure throws PlaceError with the likely cause.
class PlaceFinder {
  public:
    /// Points are in `points_crs`, or else in the surface's. A place off passable ground moves to
    /// the nearest within `snap` metres.
    PlaceFinder(const Context& context, const CachedRaster& surface, const std::string& points_crs,
                double snap);

    /// `label` names it in messages.
    Place find(const PlaceSource& source, const std::string& label) const;

    Cell find(Point point, const std::string& label) const;

    /// The two ends that all the routes of a file have.
    std::vector<Region> ends_of(const std::string& routes) const;

  private:
    std::optional<Point> pixel_of(Point point) const;
    std::optional<Cell> open_cell_near(Point pixel) const;
    Region open_cells(const Shape& shape) const;
    Place read(const std::string& path, const std::string& label) const;
    std::string why_outside(Point point) const;
    std::string why_barred(Cell cell) const;

    const Context& m_context;
    const CachedRaster& m_surface;
    const Grid& m_grid;
    std::string m_points_crs;
    Reprojection m_to_grid;
    double m_period;
    double m_snap;
};

/// Whether `text` is meant as coordinates, rightly written or not, rather than as a file.
bool looks_like_point(const std::string& text);

} // namespace corridor
