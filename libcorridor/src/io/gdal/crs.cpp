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

void warn_of_distortion(const Grid& grid, OGRSpatialReferenceH crs, const Context& context,
                        const std::string& subject) {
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
        return; // a projection without an inverse still has its map units
    }
    const Ellipsoid ellipsoid(crs);
    double worst = 0;
    for (std::size_t at = 0; at < probes.size(); at += 2) {
        if (const double ground = ellipsoid.chord(probes[at], probes[at + 1]);
            ground > 0 && ground < infinity) {
            worst = std::max(worst, std::abs(metres / ground - 1));
        }
    }
    if (worst > 0.01) {
        context.warn(fmt::format("{}: lengths in its CRS, {}, differ from ground lengths by up to "
                                 "{:.1f}% here, and so will costs. Reproject it to a local CRS.",
                                 subject, text_or_empty(OSRGetName(crs)), worst * 100));
    }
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

std::string local_plane(const std::string& crs, Point map) {
    const SpatialReference source = horizontal(crs);
    const std::string base = geographic_base(source.get());
    const Point centre = Reprojection(crs, base).apply(map).value_or(map) *
                         (OSRGetAngularUnits(source.get(), nullptr) * 180 / std::numbers::pi);
    const SpatialReference plane(OSRNewSpatialReference(nullptr));
    OSRSetProjCS(plane.get(), "local");
    OSRCopyGeogCSFrom(plane.get(), source.get());
    OSRSetAE(plane.get(), centre.y, centre.x, 0, 0);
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
    Grid grid(columns, rows, affine, crs, {{units.column * metres, units.row * metres}});
    if (OSRIsProjected(reference.get()) != 0) {
        warn_of_distortion(grid, reference.get(), context, subject);
    }
    return grid;
}

void warn_of_missing_crs(const Context& context, const std::string& name, const std::string& crs,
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
