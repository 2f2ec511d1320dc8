#pragma once

#include "io/gdal/crs.hpp"
#include "route/route.hpp"
#include "routing/place.hpp"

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

struct NamedPlace {
    PlaceSource source;
    std::string label; ///< for messages
    std::size_t most_features = std::numeric_limits<std::size_t>::max();
    bool is_built = false; ///< so it is snapped only if none of it is on open ground
};

/// Finds places on a surface. Each failure throws PlaceError with the likely cause.
class PlaceFinder {
  public:
    /// Points, and layers without a CRS, are in `points_crs`, or else in the surface's. A place off
    /// passable ground moves to the nearest within `snap` metres.
    PlaceFinder(const Context& context, const Objective& objective, const std::string& points_crs,
                double snap, std::string id_field = "");

    const std::string& crs_of_points() const {
        return m_points_crs.empty() ? m_grid.crs() : m_points_crs;
    }

    /// Places in the order of travel, each with at least one cell. Tells of each feature that is
    /// moved or left out.
    std::vector<Place> find(const std::vector<NamedPlace>& wanted) const;

    /// A point by itself, which has one cell.
    Place::Part find(Point point, const std::string& label) const;
    /// Points that are to be used as they are, and so are never snapped; in pixel coordinates.
    /// Those in degrees may be rounded, and move to any vertex of `routes` that is that near.
    Line pins(const PlaceSource& source, std::span<const Route> routes) const;

    /// The two ends that all the routes of the file `name` have.
    std::array<Region, 2> ends_of(const std::vector<Route>& routes, const std::string& name) const;

    /// Warns if the short way between two places is across the edge of a raster of the whole world.
    void warn_of_world_edge(const Window& from, const Window& to) const;

  private:
    std::optional<Point> pixel_of(Point point) const;
    Place::Part part_of(std::int64_t id, const Shape& shape) const;
    Place read(const NamedPlace& wanted) const;
    Place read_layer(const std::string& path, const NamedPlace& wanted) const;
    void check_id_field(std::span<const Place> places) const;
    void report(const Place& place, Point point, const NamedPlace& wanted) const;
    void report(const Place& place, const std::string& path, const NamedPlace& wanted) const;
    std::optional<Cell> cell_under(const Place::Part& part) const;
    std::string why_outside(Point point) const;
    std::string why_barred(Cell cell) const;

    const Context& m_context;
    const Objective& m_objective;
    const CachedRaster& m_surface;
    const Grid& m_grid;
    std::string m_points_crs;
    Reprojection m_to_grid;
    double m_period;
    double m_snap;
    std::string m_id_field;
    bool m_covers_world;
};

/// Throws DataError if two features have one id. `label` is for the message.
void require_distinct_ids(const Place& place, const std::string& label);

/// Whether `text` is meant as coordinates, rightly written or not, rather than as a file.
bool looks_like_point(const std::string& text);

} // namespace corridor
