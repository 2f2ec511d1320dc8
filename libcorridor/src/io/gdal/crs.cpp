#include "io/gdal/crs.hpp"

#include "io/gdal/gdal.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>

#include <numbers>

namespace corridor {
namespace {

SpatialReference horizontal(const std::string& wkt) {
    SpatialReference crs = spatial_reference(wkt);
    if (crs && OSRGetAxesCount(crs.get()) > 2) {
        OSRDemoteTo2D(crs.get(), nullptr);
    }
    return crs;
}

std::string geographic_base(OGRSpatialReferenceH crs) {
    return wkt_of(SpatialReference(OSRCloneGeogCS(crs)).get());
}

/// Measures small offsets on a CRS's ellipsoid.
class Ellipsoid {
  public:
    explicit Ellipsoid(OGRSpatialReferenceH crs)
        : m_radius(OSRGetSemiMajor(crs, nullptr)),
          m_squashing(1 - std::pow(OSRGetSemiMinor(crs, nullptr) / m_radius, 2)),
          m_radians(OSRGetAngularUnits(crs, nullptr)) {}

    /// East and north metres between two nearby longitudes and latitudes.
    Point offset(Point from, Point to) const {
        const double latitude = (from.y + to.y) / 2 * m_radians;
        const double bulge = 1 - m_squashing * std::pow(std::sin(latitude), 2);
        const double across = m_radius / std::sqrt(bulge);
        const double longitudes = std::remainder((to.x - from.x) * m_radians, 2 * std::numbers::pi);
        return {longitudes * across * std::max(std::cos(latitude), 1e-9),
                (to.y - from.y) * m_radians * across * (1 - m_squashing) / bulge};
    }

    /// The straight distance between two places, which holds across a pole too.
    double chord(Point from, Point to) const {
        const auto in_space = [this](Point place) {
            const Point angles = place * m_radians;
            const double across =
                m_radius / std::sqrt(1 - m_squashing * std::pow(std::sin(angles.y), 2));
            return std::array{across * std::cos(angles.y) * std::cos(angles.x),
                              across * std::cos(angles.y) * std::sin(angles.x),
                              across * (1 - m_squashing) * std::sin(angles.y)};
        };
        const auto a = in_space(from);
        const auto b = in_space(to);
        return std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
    }

  private:
    double m_radius;
    double m_squashing; // the eccentricity, squared
    double m_radians;
};

/// The true size of the cell round each pixel position; infinite where it is off the globe.
std::vector<CellScale> measure_cells(const Grid& grid, OGRSpatialReferenceH crs,
                                     const Line& pixels) {
    // A step this short is straight even where cells are degrees wide.
    constexpr double half = 1.0 / 64;
    Line probes;
    for (const Point pixel : pixels) {
        for (const Point step : {Point{-half, 0}, {half, 0}, {0, -half}, {0, half}}) {
            probes.push_back(grid.to_map(pixel + step));
        }
    }
    if (OSRIsGeographic(crs) == 0) {
        Reprojection(wkt_of(crs), geographic_base(crs)).apply(probes);
    }
    const Ellipsoid ellipsoid(crs);
    std::vector<CellScale> scales;
    for (std::size_t at = 0; at < probes.size(); at += 4) {
        scales.push_back({ellipsoid.offset(probes[at], probes[at + 1]) * (0.5 / half),
                          ellipsoid.offset(probes[at + 2], probes[at + 3]) * (0.5 / half)});
    }
    return scales;
}

std::vector<CellScale> measure_rows(const Grid& grid, OGRSpatialReferenceH crs,
                                    const std::string& subject) {
    if (grid.affine()[2] != 0 || grid.affine()[4] != 0) {
        throw DataError(fmt::format("{}: a rotated grid in longitude/latitude or Mercator has no "
                                    "one cell size in a row. Make it north-up with gdalwarp.",
                                    subject));
    }
    Line centres;
    for (int row = 0; row < grid.rows(); ++row) {
        centres.push_back(centre_of({grid.columns() / 2, row}));
    }
    std::vector<CellScale> scales = measure_cells(grid, crs, centres);
    const double pole = std::numbers::pi / 2 / OSRGetAngularUnits(crs, nullptr) * (1 + 1e-9);
    for (std::size_t row = 0; row < scales.size(); ++row) {
        CellScale& scale = scales[row];
        scale.column.y = scale.row.x = 0;
        if (!std::isfinite(scale.column.x + scale.row.y) ||
            (OSRIsGeographic(crs) != 0 && std::abs(grid.to_map(centres[row]).y) > pole)) {
            throw DataError(fmt::format(
                "{}: its coordinates, such as {}, are not on the globe in its CRS, {}. Assign the "
                "right one with gdal_edit.py -a_srs.",
                subject, describe(grid.to_map(centres[row])), text_or_empty(OSRGetName(crs))));
        }
    }
    return scales;
}

/// The greatest share by which lengths on a projected grid differ from those on the ground.
double distortion_of(const Grid& grid, OGRSpatialReferenceH crs) {
    constexpr int parts = 8;
    constexpr double metres = 200; // a shorter probe would measure PROJ's rounding at a pole
    Line probes;
    for_each_cell({0, 0, parts + 1, parts + 1}, [&](Cell sample) {
        const Point pixel{1.0 * sample.x * grid.columns() / parts,
                          1.0 * sample.y * grid.rows() / parts};
        for (const Point step : {Point{1, 0}, {0, 1}, {1, 1}, {1, -1}}) {
            const Point half = step * (metres / 2 / grid.scale(0).length(step));
            probes.insert(probes.end(), {grid.to_map(pixel - half), grid.to_map(pixel + half)});
        }
    });
    try {
        Reprojection(wkt_of(crs), geographic_base(crs)).apply(probes);
    } catch (const DataError&) {
        return 0; // a projection without an inverse still has its map units
    }
    const Ellipsoid ellipsoid(crs);
    double worst = 0;
    for (std::size_t at = 0; at < probes.size(); at += 2) {
        if (const double ground = ellipsoid.chord(probes[at], probes[at + 1]);
            ground > 0 && ground < infinity) {
            worst = std::max(worst, std::abs(metres / ground - 1));
        }
    }
    return worst;
}

constexpr double most_distortion = 0.01;

/// Gives ground metres their usual sense, east and north, where a CRS counts west or south.
CellScale towards_east_and_north(const CellScale& units, OGRSpatialReferenceH crs) {
    int count = 0;
    const int* mapping = OSRGetDataAxisToSRSAxisMapping(crs, &count);
    std::array<Point, 2> axes{};
    for (int index = 0; index < std::min(count, 2); ++index) {
        OGRAxisOrientation way = OAO_Other;
        OSRGetAxis(crs, nullptr, mapping[index] - 1, &way);
        axes.at(index) = {way == OAO_East   ? 1.0
                          : way == OAO_West ? -1
                                            : 0,
                          way == OAO_North   ? 1.0
                          : way == OAO_South ? -1
                                             : 0};
    }
    const CellScale compass{axes[0], axes[1]};
    // Polar axes both run north or south.
    const bool is_usual = cross(axes[0], axes[1]) == 0 || (axes[0].x > 0 && axes[1].y > 0);
    return is_usual ? units : CellScale{compass.metres(units.column), compass.metres(units.row)};
}

/// Whether PROJ knows no shift between two datums at a point of the first CRS, and so applies none.
bool is_ballpark(const std::string& from, const std::string& to, Point map) {
    const GdalErrors quiet(from);
    const std::array systems{horizontal(from), horizontal(to)};
    // Spheres take latitudes as they are, and datums on the ellipsoid of GPS agree to a metre or
    // two.
    const auto is_sphere = [](const SpatialReference& crs) {
        return OSRGetInvFlattening(crs.get(), nullptr) == 0;
    };
    const auto is_modern = [](const SpatialReference& crs) {
        return OSRGetSemiMajor(crs.get(), nullptr) == SRS_WGS84_SEMIMAJOR;
    };
    if (std::ranges::all_of(systems, is_modern) || std::ranges::any_of(systems, is_sphere) ||
        OSRIsSameGeogCS(systems[0].get(), systems[1].get()) != 0) {
        return false;
    }
    const Owner<OGRCoordinateTransformationOptionsH, OCTDestroyCoordinateTransformationOptions>
        options(OCTNewCoordinateTransformationOptions());
    OCTCoordinateTransformationOptionsSetBallparkAllowed(options.get(), FALSE);
    const Owner<OGRCoordinateTransformationH, OCTDestroyCoordinateTransformation> known(
        OCTNewCoordinateTransformationEx(systems[0].get(), systems[1].get(), options.get()));
    const std::optional<Point> applied = Reprojection(from, to).apply(map);
    return applied && (!known || OCTTransform(known.get(), 1, &map.x, &map.y, nullptr) == 0 ||
                       norm(map - *applied) > (is_geographic(to) ? 1e-5 : 1));
}

/// Grids that are no map, such as those of games and benchmarks, start at the origin.
bool looks_like_degrees(const Grid& grid) {
    const Box bounds = grid.map_bounds();
    const double cell = grid.cell_size();
    const bool at_origin =
        std::min(std::abs(bounds.least.x), std::abs(bounds.greatest.x)) <= std::min(cell, 1.0) &&
        std::min(std::abs(bounds.least.y), std::abs(bounds.greatest.y)) <= std::min(cell, 1.0);
    const bool full_turn = std::abs(bounds.greatest.x - bounds.least.x - 360) < cell / 2;
    return fits_the_globe(grid) && (cell < 0.1 || !at_origin || full_turn);
}

void warn_of_bare_degrees(const Grid& grid, const Context& context, const std::string& subject) {
    if (looks_like_degrees(grid)) {
        context.warn(fmt::format("{} has no CRS, and is probably in degrees, so lengths and slopes "
                                 "will be wrong. Declare that with gdal_edit.py -a_srs EPSG:4326.",
                                 subject));
    }
}

bool is_mercator(OGRSpatialReferenceH crs) {
    const std::string method = text_or_empty(OSRGetAttrValue(crs, "PROJECTION", 0));
    return method.starts_with("Mercator") || method.find("Pseudo") != std::string::npos;
}

/// The longitude and latitude of a point, on its own datum.
Point in_degrees(const std::string& crs, Point map) {
    const SpatialReference source = horizontal(crs);
    return Reprojection(crs, geographic_base(source.get())).apply(map).value_or(map) *
           (OSRGetAngularUnits(source.get(), nullptr) * 180 / std::numbers::pi);
}

} // namespace

std::string parse_crs(const std::string& text) {
    const GdalErrors quiet(text);
    const SpatialReference crs(OSRNewSpatialReference(nullptr));
    if (text.find("://") != std::string::npos && text.find('[') == std::string::npos) {
        throw UsageError(fmt::format("'{}' is an address. Give a code such as EPSG:4326", text));
    }
    if (OSRSetFromUserInput(crs.get(), text.c_str()) != OGRERR_NONE) {
        throw UsageError(fmt::format("'{}' is not a coordinate system, such as EPSG:4326", text));
    }
    return wkt_of(crs.get());
}

bool same_crs(const std::string& a, const std::string& b) {
    if (a == b || a.empty() || b.empty()) {
        return a == b;
    }
    const GdalErrors quiet(a);
    const std::array<const char*, 3> options{"IGNORE_DATA_AXIS_TO_SRS_AXIS_MAPPING=YES",
                                             "CRITERION=EQUIVALENT_EXCEPT_AXIS_ORDER_GEOGCRS",
                                             nullptr};
    return OSRIsSameEx(horizontal(a).get(), horizontal(b).get(), options.data()) != 0;
}

bool gives_same_places(const std::string& a, const std::string& b, const Grid& grid) {
    if (a.empty() || b.empty() || same_crs(a, b)) {
        return same_crs(a, b);
    }
    const Line corners{{0, 0}, {1.0 * grid.columns(), 0}, {0, 1.0 * grid.rows()}};
    Line moved = grid.to_map(corners);
    try {
        return Reprojection(a, b).apply(moved) && !is_ballpark(a, b, grid.to_map(Point())) &&
               std::ranges::equal(corners, moved, [&](Point corner, Point map) {
                   return norm(grid.to_pixel(map) - corner) < 1e-2;
               });
    } catch (const DataError&) {
        return false;
    }
}

bool is_geographic(const std::string& crs) { return longitude_period(crs) > 0; }

std::string crs_name(const std::string& crs) {
    return crs.empty() ? "no CRS" : text_or_empty(OSRGetName(spatial_reference(crs).get()));
}

std::string crs_code(const std::string& crs) {
    const GdalErrors quiet(crs);
    const SpatialReference reference = horizontal(crs);
    if (!reference) {
        return "";
    }
    if (const char* code = OSRGetAuthorityCode(reference.get(), nullptr)) {
        return fmt::format("{}:{}", OSRGetAuthorityName(reference.get(), nullptr), code);
    }
    char* text = nullptr;
    OSRExportToProj4(reference.get(), &text);
    return text_or_empty(GdalText(text).get());
}

double longitude_period(const std::string& crs) {
    if (crs.empty() || crs.starts_with("PROJCRS")) {
        return 0;
    }
    const SpatialReference reference = spatial_reference(crs);
    return OSRIsGeographic(reference.get()) != 0
               ? std::round(2e6 * std::numbers::pi / OSRGetAngularUnits(reference.get(), nullptr)) /
                     1e6
               : 0;
}

std::optional<double> metres_per_map_unit(const std::string& crs) {
    const SpatialReference reference = horizontal(crs);
    if (reference && (OSRIsGeographic(reference.get()) != 0 || is_mercator(reference.get()))) {
        return std::nullopt;
    }
    return reference ? OSRGetLinearUnits(reference.get(), nullptr) : 1;
}

std::optional<double> height_unit(const std::string& crs) {
    const SpatialReference reference = spatial_reference(crs);
    if (!reference || OSRIsVertical(reference.get()) == 0) {
        return std::nullopt;
    }
    return OSRGetTargetLinearUnits(reference.get(), "VERT_CS", nullptr);
}

double metres_per_z_unit(const std::string& crs) {
    return height_unit(crs).value_or(metres_per_map_unit(crs).value_or(1)) *
           (has_depths(crs) ? -1 : 1);
}

bool has_depths(const std::string& crs) {
    const SpatialReference reference = spatial_reference(crs);
    OGRAxisOrientation way = OAO_Other;
    if (reference && OSRGetAxesCount(reference.get()) > 2) {
        OSRGetAxis(reference.get(), nullptr, 2, &way);
    }
    return way == OAO_Down;
}

std::string local_plane(const std::string& crs, Point map) {
    const SpatialReference source = horizontal(crs);
    const Point centre = in_degrees(crs, map);
    const SpatialReference plane(OSRNewSpatialReference(nullptr));
    OSRSetProjCS(plane.get(), "local");
    OSRCopyGeogCSFrom(plane.get(), source.get());
    OSRSetAE(plane.get(), centre.y, centre.x, 0, 0);
    return wkt_of(plane.get());
}

std::string utm_zone_at(const std::string& crs, Point map) {
    constexpr int degrees_a_zone = 6;
    const GdalErrors quiet(crs);
    const SpatialReference source = horizontal(crs);
    const Point place = in_degrees(crs, map);
    const int zone =
        index_of((std::remainder(place.x, 360) + 180) / degrees_a_zone) % (360 / degrees_a_zone) +
        1;
    const SpatialReference plane(OSRNewSpatialReference(nullptr));
    OSRSetProjCS(plane.get(),
                 fmt::format("{} / UTM zone {}{}", crs_name(geographic_base(source.get())), zone,
                             place.y >= 0 ? 'N' : 'S')
                     .c_str());
    OSRCopyGeogCSFrom(plane.get(), source.get());
    OSRSetUTM(plane.get(), zone, place.y >= 0 ? TRUE : FALSE);
    OSRAutoIdentifyEPSG(plane.get());
    return wkt_of(plane.get());
}

bool fits_the_globe(const Grid& grid) {
    const Box bounds = grid.map_bounds();
    const double spare = std::max(1.0, 0.501 * std::min(grid.cell_size(), 30.0));
    return bounds.least.x > -360 - spare && bounds.greatest.x < 360 + spare &&
           bounds.least.y > -90 - spare && bounds.greatest.y < 90 + spare;
}

Grid georeferenced_grid(int columns, int rows, const Affine& affine, const std::string& crs,
                        const Context& context, const std::string& subject) {
    Grid plain(columns, rows, affine);
    const CellScale& units = plain.scale(0);
    if (!std::isnormal(cross(units.column, units.row)) || !std::isfinite(affine[0] + affine[3])) {
        throw DataError(fmt::format(
            "{}: its cells have no size. Set its corners with gdal_edit.py -a_ullr.", subject));
    }
    const GdalErrors quiet(subject);
    const SpatialReference reference = horizontal(crs);
    if (!reference) {
        warn_of_bare_degrees(plain, context, subject);
        return plain;
    }
    if (OSRIsGeographic(reference.get()) != 0 || is_mercator(reference.get())) {
        return {columns, rows, affine, crs, measure_rows(plain, reference.get(), subject)};
    }
    const double metres = OSRGetLinearUnits(reference.get(), nullptr);
    Grid grid(
        columns, rows, affine, crs,
        {towards_east_and_north({units.column * metres, units.row * metres}, reference.get())});
    if (const double worst =
            OSRIsProjected(reference.get()) != 0 ? distortion_of(grid, reference.get()) : 0;
        worst > most_distortion) {
        context.warn(fmt::format("{}: lengths in its CRS, {}, differ from ground lengths by up to "
                                 "{:.1f}% here, and so will costs. Reproject it to a local CRS.",
                                 subject, crs_name(crs), worst * 100));
    }
    return grid;
}

bool distorts(const std::string& crs, const Box& extent) {
    const SpatialReference reference = horizontal(crs);
    if (!reference || OSRIsProjected(reference.get()) == 0) {
        return false;
    }
    const double metres = OSRGetLinearUnits(reference.get(), nullptr);
    const Point size = extent.greatest - extent.least + Point{1, 1};
    return distortion_of({1,
                          1,
                          {extent.least.x, size.x, 0, extent.least.y, 0, size.y},
                          crs,
                          {{{size.x * metres, 0}, {0, size.y * metres}}}},
                         reference.get()) > most_distortion;
}

void warn_of_ballpark(const Context& context, const std::string& name, const std::string& from,
                      const std::string& to, Point map) {
    try {
        if (!from.empty() && !to.empty() && from != to && is_ballpark(from, to, map)) {
            context.warn(
                fmt::format("{}: PROJ has no datum shift here between {} and {}, and applies none, "
                            "so places may be hundreds of metres off. Install the grid that "
                            "projinfo names for the two, or convert the file first.",
                            name, crs_name(from), crs_name(to)));
        }
    } catch (const DataError&) {
        return; // the conversion itself says that there is none
    }
}

void warn_of_other_crs(const Context& context, const std::string& name, const std::string& crs,
                       const Grid& grid) {
    if (crs.empty() && !grid.crs().empty()) {
        context.warn(
            fmt::format("{} has no CRS, and is taken to be in {}.", name, crs_name(grid.crs())));
    } else if (!crs.empty() && grid.crs().empty()) {
        context.warn(
            fmt::format("{} is in {} and the grid has no CRS, so its coordinates are used as "
                        "they are.",
                        name, crs_name(crs)));
    }
    warn_of_ballpark(context, name, grid.crs(), crs,
                     grid.to_map(as_point({grid.columns() / 2, grid.rows() / 2})));
}

Reprojection::Reprojection(const std::string& from, const std::string& to) {
    if (from.empty() || to.empty() || same_crs(from, to)) {
        return;
    }
    const GdalErrors errors(crs_name(from));
    auto* handle = OCTNewCoordinateTransformation(horizontal(from).get(), horizontal(to).get());
    if (handle == nullptr) {
        errors.check(false, "cannot be converted to " + crs_name(to),
                     "Assign the right CRS to the file that has it wrong.");
    }
    m_handle.reset(handle, OCTDestroyCoordinateTransformation);
}

bool Reprojection::apply(std::span<Point> points) const {
    if (!m_handle || points.empty()) {
        return true;
    }
    std::vector<double> xs;
    std::vector<double> ys;
    for (const Point point : points) {
        xs.push_back(point.x);
        ys.push_back(point.y);
    }
    std::vector<int> converted(points.size());
    const GdalErrors quiet("PROJ");
    OCTTransformEx(static_cast<OGRCoordinateTransformationH>(m_handle.get()),
                   static_cast<int>(points.size()), xs.data(), ys.data(), nullptr,
                   converted.data());
    bool all = true;
    for (std::size_t index = 0; index < points.size(); ++index) {
        const bool sound = converted[index] != 0 && std::isfinite(xs[index] + ys[index]);
        points[index] = sound ? Point{xs[index], ys[index]} : Point{infinity, infinity};
        all = all && sound;
    }
    return all;
}

std::optional<Point> Reprojection::apply(Point point) const {
    return apply(std::span(&point, 1)) ? std::optional(point) : std::nullopt;
}

std::optional<Box> Reprojection::apply(const Box& box) const {
    if (!m_handle) {
        return box;
    }
    const GdalErrors quiet("PROJ");
    Box result;
    if (OCTTransformBounds(static_cast<OGRCoordinateTransformationH>(m_handle.get()), box.least.x,
                           box.least.y, box.greatest.x, box.greatest.y, &result.least.x,
                           &result.least.y, &result.greatest.x, &result.greatest.y, 63) == 0 ||
        !std::isfinite(norm(result.greatest - result.least))) {
        return std::nullopt;
    }
    if (result.greatest.x < result.least.x) {
        result.greatest.x += 360;
    }
    return result;
}

Point wrap_longitude(Point map, const Grid& grid, double period) {
    const Box bounds = grid.map_bounds();
    if (period > 0 && (map.x < bounds.least.x || map.x > bounds.greatest.x)) {
        map.x -= period * std::round((map.x - (bounds.least.x + bounds.greatest.x) / 2) / period);
    }
    return map;
}

} // namespace corridor
