#include "files/line_placer.hpp"

#include "corridor/grid/error.hpp"
#include "files/route_pieces.hpp"
#include "io/gdal/misplacement.hpp"
#include "plane/walk.hpp"
#include "route/overlap.hpp"

#include <fmt/format.h>

namespace corridor {
namespace {

struct PlacedVertex {
    Point pixel;
    Point map;
    double height = 0;
};
using PlacedPart = std::vector<PlacedVertex>;

/// Chains parts by their nearest ends, whatever their order and direction. The first part keeps
/// its direction. Returns the widest gap that was bridged, in cells.
double join_parts(std::vector<PlacedPart> parts, PlacedPart& joined) {
    joined = std::move(parts.front());
    parts.erase(parts.begin());
    double widest = 0;
    while (!parts.empty()) {
        double least = infinity;
        auto nearest = parts.begin();
        bool at_back = true;
        bool flipped = false;
        for (auto part = parts.begin(); part != parts.end() && least > 0; ++part) {
            for (const bool back : {true, false}) {
                for (const bool flip : {false, true}) {
                    const double gap = norm((back ? joined.back() : joined.front()).pixel -
                                            (back == flip ? part->back() : part->front()).pixel);
                    if (gap < least) {
                        std::tie(least, nearest, at_back, flipped) =
                            std::tie(gap, part, back, flip);
                    }
                }
            }
        }
        if (flipped) {
            std::reverse(nearest->begin(), nearest->end());
        }
        joined.insert(at_back ? joined.end() : joined.begin(), nearest->begin(), nearest->end());
        parts.erase(nearest);
        widest = std::max(widest, least);
    }
    return widest;
}

/// `placed` are the feature's lines in pixel coordinates.
std::vector<PlacedPart> parts_of(const Feature& feature, const std::vector<Line>& placed) {
    std::vector<PlacedPart> parts(placed.size());
    auto height = feature.heights.begin();
    for (std::size_t part = 0; part < placed.size(); ++part) {
        for (std::size_t at = 0; at < placed[part].size(); ++at) {
            parts[part].push_back({placed[part][at], feature.shape.lines[part][at],
                                   height != feature.heights.end() ? *height++ : infinity});
        }
    }
    return parts;
}

} // namespace

LinePlacer::LinePlacer(const Context& context, const VectorReader& reader, const Grid& grid)
    : m_context(context), m_grid(grid), m_name(reader.name()), m_crs(reader.crs()),
      m_to_grid(reader.reprojection_to(grid)), m_period(longitude_period(grid.crs())),
      m_from_degrees(m_crs.empty() || is_geographic(m_crs)),
      m_metres_per_z_unit(metres_per_z_unit(m_crs.empty() ? grid.crs() : m_crs)) {}

Route LinePlacer::route_of(const Feature& feature) const {
    const auto refuse = [&](const std::string& problem) {
        return DataError(fmt::format("{}: feature {} {}", m_name, feature.id, problem));
    };
    std::vector<Line> parts = feature.shape.lines;
    for (Line& part : parts) {
        if (!place(part)) {
            throw refuse(fmt::format("has no place in {}. {}", crs_name(m_grid.crs()),
                                     likely_mistake(feature)));
        }
    }
    Route route{.line = {},
                .rounding = !m_to_grid.is_identity() || m_period > 0 ? rounding_of_degrees : 0};
    PlacedPart joined;
    if (const double gap = join_parts(parts_of(feature, parts), joined); gap > 1) {
        if (const auto branch = branching_point(parts)) {
            throw refuse(fmt::format("branches at {}, and a route is one line. Make each branch a "
                                     "feature of its own, and they are priced as a network.",
                                     describe(m_grid.to_map(*branch))));
        }
        throw refuse(fmt::format("is in parts that do not meet: there is a gap of about {:.0f} m. "
                                 "Join them, or make each a feature of its own.",
                                 gap * m_grid.cell_size()));
    }
    const bool has_z =
        !feature.heights.empty() && std::ranges::all_of(joined, [](const PlacedVertex& vertex) {
            return std::isfinite(vertex.height);
        });
    for (const PlacedVertex& vertex : joined) {
        route.line.push_back(vertex.pixel);
        if (m_to_grid.is_identity()) {
            route.on_map.push_back(vertex.map);
        }
        if (has_z) {
            route.levels.push_back(vertex.height * m_metres_per_z_unit);
        }
    }
    if (parts.size() > 1) {
        drop_repeated_vertices(route);
    }
    const Box box = bounds_of({route.line, {}, {}});
    if (constexpr double widest = 6e6; norm(box.greatest - box.least) > widest) {
        throw refuse("spans more cells than any raster has. Look for a stray vertex, and check the "
                     "layer's CRS.");
    }
    if (!box.meets({{0, 0}, as_point({m_grid.columns(), m_grid.rows()})})) {
        m_context.warn(fmt::format("{} has a route wholly off the raster. {}", m_name,
                                   likely_mistake(feature)));
    }
    return route;
}

void LinePlacer::rescale_radii(Route& route, const Feature& feature) const {
    if (m_to_grid.is_identity() || route.curves.empty()) {
        return;
    }
    const Line& line = feature.shape.lines.front();
    double on_map = 0;
    for (std::size_t at = 1; at < line.size(); ++at) {
        on_map += norm(line[at] - line[at - 1]);
    }
    const double scale =
        ground_length(route.line, m_grid) / (on_map * metres_per_map_unit(m_crs).value_or(1));
    for (Curve& curve : route.curves) {
        curve.first_radius *= scale;
        curve.last_radius *= scale;
    }
}

void LinePlacer::warn_of_z_unit() const {
    const std::string& crs = m_crs.empty() ? m_grid.crs() : m_crs;
    if (m_metres_per_z_unit != 1 && !height_unit(crs)) {
        m_context.warn(fmt::format(
            "{} does not say what its heights are in, and they are taken to be in the unit of its "
            "map, {:.4f} m. If they are not, give it a CRS with heights by ogr2ogr -a_srs.",
            m_name, m_metres_per_z_unit));
    }
}

/// A centimetre would make each vertex a bend, and each diagonal step clip a cell that it only
/// touched.
void LinePlacer::restore_centres(Route& route, bool is_ours, bool is_anchored) const {
    Line& line = route.line;
    const auto off_centre = [](Point point) { return point - centre_of(cell_at(point)); };
    const bool are_all_near =
        !is_anchored && (is_ours || route.rounding > 0) &&
        std::ranges::all_of(line, [&](Point point) { return norm(off_centre(point)) < 0.01; });
    bool has_moved = false;
    for (Point& point : line) {
        if (are_all_near ||
            (is_ours && !m_to_grid.is_identity() &&
             m_grid.scale(index_of(point.y)).length(off_centre(point)) < route.rounding)) {
            has_moved = has_moved || !is_centre(point);
            point = centre_of(cell_at(point));
        }
    }
    drop_repeated_vertices(route);
    if (has_moved) {
        route.on_map.clear();
    }
}

/// Moves each vertex to the grid's longitudes. But a short leg over the edge of a world raster
/// leaves it, and does not become one right across it.
void LinePlacer::bring_round(Line& line) const {
    const Line given = line;
    for (std::size_t index = 0; index < line.size(); ++index) {
        line[index] = wrap_longitude(line[index], m_grid, m_period);
        if (index > 0 &&
            (!m_from_degrees || std::abs(given[index].x - given[index - 1].x) < m_period / 2)) {
            line[index].x -= m_period * std::round((line[index].x - line[index - 1].x) / m_period);
        }
    }
}

bool LinePlacer::place(Line& line) const {
    bool sound = m_to_grid.apply(line);
    if (m_period > 0) {
        bring_round(line);
    }
    for (Point& point : line) {
        point = snap_pixel(m_grid.to_pixel(point));
        sound = sound && norm(point) < 1e9;
    }
    return sound;
}

const char* LinePlacer::likely_mistake(const Feature& feature) const {
    return layer_advice(diagnose_miss(bounds_of(feature.shape), m_crs, m_grid));
}

} // namespace corridor
