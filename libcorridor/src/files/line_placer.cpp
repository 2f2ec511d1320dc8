#include "files/line_placer.hpp"

#include "corridor/grid/error.hpp"
#include "files/route_pieces.hpp"
#include "io/gdal/misplacement.hpp"
#include "plane/walk.hpp"

#include <fmt/format.h>

namespace corridor {
namespace {

/// Chains parts by their nearest ends, whatever their order and direction. The first part keeps
/// its direction. Returns the widest gap that was bridged, in cells.
double join_parts(std::vector<Line> parts, Line& joined) {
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
                    const double gap = norm((back ? joined.back() : joined.front()) -
                                            (back == flip ? part->back() : part->front()));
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

} // namespace

LinePlacer::LinePlacer(const Context& context, const VectorReader& reader, const Grid& grid)
    : m_context(context), m_grid(grid), m_name(reader.name()), m_crs(reader.crs()),
      m_to_grid(reader.reprojection_to(grid)), m_period(longitude_period(grid.crs())),
      m_from_degrees(m_crs.empty() || is_geographic(m_crs)) {}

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
    Line& line = route.line;
    if (const double gap = join_parts(parts, line); gap > 1) {
        if (const auto branch = branching_point(parts)) {
            throw refuse(fmt::format("branches at {}, and a route is one line. Make each branch a "
                                     "feature of its own, and they are priced as a network.",
                                     describe(m_grid.to_map(*branch))));
        }
        throw refuse(fmt::format("is in parts that do not meet: there is a gap of about {:.0f} m. "
                                 "Join them, or make each a feature of its own.",
                                 gap * m_grid.cell_size()));
    }
    line.erase(std::unique(line.begin(), line.end()), line.end());
    if (m_to_grid.is_identity()) {
        join_parts(feature.shape.lines, route.on_map);
        route.on_map.erase(std::unique(route.on_map.begin(), route.on_map.end()),
                           route.on_map.end());
    }
    const Box box = bounds_of({line, {}, {}});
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
    line.erase(std::unique(line.begin(), line.end()), line.end());
    if (has_moved || route.on_map.size() != line.size()) {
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

/// Converts to pixel coordinates, and returns whether that could be done.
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
