#pragma once

#include "base/context.hpp"
#include "grid/grid.hpp"

#include <optional>
#include <span>

// A CRS is passed as WKT; an empty string means none.

namespace corridor {

/// WKT from "EPSG:32614", a PROJ string, WKT or a .prj file. Throws UsageError.
std::string parse_crs(const std::string& text);

/// Whether coordinates in one are coordinates in the other. Ignores heights and axis order.
bool same_crs(const std::string& a, const std::string& b);

/// Whether a grid's cells lie in the same places in both, however differently the two are written.
bool gives_same_places(const std::string& a, const std::string& b, const Grid& grid);

bool is_geographic(const std::string& crs);
std::string crs_name(const std::string& crs);
/// A short text that `parse_crs` reads: its code, or else a PROJ string; empty if it has neither.
std::string crs_code(const std::string& crs);

/// A full turn of longitude in the CRS's unit, or 0 if it is not geographic.
double longitude_period(const std::string& crs);

/// Metres in a map unit; nothing in longitude/latitude and Mercator, where that varies.
std::optional<double> metres_per_map_unit(const std::string& crs);

/// Metres in one unit of height, where the CRS says.
std::optional<double> height_unit(const std::string& crs);

/// Metres upward in one unit of a map layer's Z: that of its heights, or else that of its map.
double metres_per_z_unit(const std::string& crs);

/// Whether the CRS counts its heights downward.
bool has_depths(const std::string& crs);

/// A CRS in metres that is true to scale round `map`, on the datum of `crs`.
std::string local_plane(const std::string& crs, Point map);

/// The zone of UTM in which a point of `crs` lies, on the same datum.
std::string utm_zone_at(const std::string& crs, Point map);

/// Whether the map coordinates of a grid without a CRS could be longitudes and latitudes.
bool fits_the_globe(const Grid& grid);

/// A grid that knows its cells' size on the ground. Warns, naming `subject`, of a distorting CRS.
Grid georeferenced_grid(int columns, int rows, const Affine& affine, const std::string& crs,
                        const Context& context, const std::string& subject);

/// Whether lengths in a projected CRS differ much from those on the ground, anywhere in a box.
bool distorts(const std::string& crs, const Box& extent);

/// Warns if PROJ can only guess at the shift between two datums, at a point in `from`.
void warn_of_ballpark(const Context& context, const std::string& name, const std::string& from,
                      const std::string& to, Point map);

/// Warns if only one of the grid and the file called `name` has a CRS, or of a ballpark shift.
void warn_of_other_crs(const Context& context, const std::string& name, const std::string& crs,
                       const Grid& grid);

/// Converts coordinates. It changes nothing if either CRS is absent. For one thread at a time.
class Reprojection {
  public:
    Reprojection(const std::string& from, const std::string& to);

    bool is_identity() const { return !m_handle; }

    /// Returns whether every point could be converted; the others become infinite.
    bool apply(std::span<Point> points) const;
    std::optional<Point> apply(Point point) const;

    /// The box round the converted outline of `box`. Across the antimeridian, its eastern
    /// longitude is above 180.
    std::optional<Box> apply(const Box& box) const;

  private:
    std::shared_ptr<void> m_handle;
};

/// `map`, moved by whole turns to the longitude nearest that of a geographic grid.
Point wrap_longitude(Point map, const Grid& grid, double period);

} // namespace corridor
