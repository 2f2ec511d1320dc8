#include "files/place.hpp"

#include "base/parse.hpp"
#include "files/route_file.hpp"
#include "grid/burn.hpp"
#include "io/gdal/misplacement.hpp"
#include "io/vector/vector_reader.hpp"
#include "plane/walk.hpp"

#include <fmt/core.h>

namespace corridor {
namespace {

/// A point on the raster's far edge belongs to the last cell.
Cell cell_on(const Grid& grid, Point pixel) {
    const Cell cell = cell_at(pixel);
    return {pixel.x == grid.columns() ? cell.x - 1 : cell.x,
            pixel.y == grid.rows() ? cell.y - 1 : cell.y};
}

} // namespace

bool looks_like_point(const std::string& text) {
    const std::string lower = lowercase(text);
    return (text != "-" && text.find_first_not_of("0123456789+-.,; eE") == std::string::npos) ||
           lower.starts_with("nan,") || lower.starts_with("inf,") || lower.starts_with("-inf,") ||
           (text.find(',') != std::string::npos && to_number(text.substr(0, text.find(','))) &&
            text.find('.', text.find(',')) == std::string::npos);
}

PlaceFinder::PlaceFinder(const Context& context, const CachedRaster& surface,
                         const std::string& points_crs, double snap)
    : m_context(context), m_surface(surface), m_grid(surface.grid()), m_points_crs(points_crs),
      m_to_grid(points_crs, m_grid.crs()), m_period(longitude_period(m_grid.crs())), m_snap(snap) {
    if (!points_crs.empty() && m_grid.crs().empty()) {
        throw DataError(
            "the cost raster has no CRS, so points cannot be converted to it. Leave out "
            "--points-crs, or assign one with gdal_edit.py -a_srs.");
    }
}

std::optional<Point> PlaceFinder::pixel_of(Point point) const {
    const auto map = m_to_grid.apply(point);
    // A projected coordinate is not a longitude some thousand turns away.
    const bool wraps = map && std::abs(map->x) <= m_period;
    return map ? std::optional(snap_pixel(
                     m_grid.to_pixel(wraps ? wrap_longitude(*map, m_grid, m_period) : *map)))
               : std::nullopt;
}

std::optional<Cell> PlaceFinder::open_cell_near(Point pixel) const {
    if (m_surface.passable(cell_on(m_grid, pixel))) {
        return cell_on(m_grid, pixel);
    }
    std::optional<Cell> nearest;
    double least = infinity;
    // Growing discs keep a generous --snap from reading the whole raster.
    for (double radius = 0; !nearest && radius < m_snap;) {
        radius = std::min(m_snap, 2 * radius + m_grid.cell_size());
        burn_near({pixel}, radius, m_grid, m_grid.window(), [&](int y, Span span) {
            for (int x = span.left; x < span.right; ++x) {
                if (m_surface.passable({x, y}) &&
                    m_grid.distance(pixel, centre_of({x, y})) < least) {
                    least = m_grid.distance(pixel, centre_of({x, y}));
                    nearest = Cell{x, y};
                }
            }
        });
    }
    return nearest;
}

std::string PlaceFinder::why_outside(Point point) const {
    switch (diagnose_miss({point, point}, m_points_crs, m_grid)) {
    case Misplacement::swapped:
        return fmt::format("{} are probably swapped: write {}.",
                           is_geographic(m_points_crs.empty() ? m_grid.crs() : m_points_crs)
                               ? "Latitude and longitude"
                               : "X and Y",
                           describe(Point{point.y, point.x}));
    case Misplacement::degrees:
        return fmt::format("These are probably degrees, and the raster is projected, in {}: give "
                           "--points-crs EPSG:4326, with longitude first.",
                           crs_name(m_grid.crs()));
    case Misplacement::projected:
        return "These are probably projected coordinates, not degrees: name their CRS with "
               "--points-crs.";
    default:
        return "Move it inside, name its CRS with --points-crs, or give --snap DISTANCE.";
    }
}

std::string PlaceFinder::why_barred(Cell cell) const {
    const bool outside = m_surface.corridor() && !m_surface.corridor()->contains(cell);
    return fmt::format("is {} at column {}, row {}{}. Move it, {}or {}.",
                       outside ? "outside the corridor" : "on impassable ground", cell.x, cell.y,
                       m_snap > 0 ? fmt::format(", with no open cell within {:g} m", m_snap) : "",
                       outside ? "widen the corridor, " : "",
                       m_snap > 0 ? "raise --snap"
                                  : "give --snap DISTANCE to take the nearest open cell");
}

Cell PlaceFinder::find(Point point, const std::string& label) const {
    const auto pixel = pixel_of(point);
    const Cell under = pixel ? cell_on(m_grid, *pixel) : Cell{-1, -1};
    if (const auto cell = pixel ? open_cell_near(*pixel) : std::nullopt) {
        if (*cell != under) {
            m_context.inform(fmt::format("{} is snapped {:.0f} m to {}.", label,
                                         m_grid.distance(*pixel, centre_of(*cell)),
                                         m_grid.describe(*cell)));
        }
        return *cell;
    }
    if (m_grid.contains(under)) {
        throw PlaceError(fmt::format("{} {} {}", label, describe(point), why_barred(under)));
    }
    const Box bounds = m_grid.map_bounds();
    throw PlaceError(fmt::format("{} {} is outside the raster, which runs from {} to {}. {}", label,
                                 describe(point), describe(bounds.least), describe(bounds.greatest),
                                 why_outside(point)));
}

Region PlaceFinder::open_cells(const Shape& shape) const {
    Region::Builder cells;
    bool any = false;
    const SpanSink add_open = [&](int y, Span span) {
        for (int x = span.left; x < span.right; ++x) {
            if (m_surface.passable({x, y})) {
                cells.add({x, y});
                any = true;
            }
        }
    };
    const Shape extended{{}, shape.lines, shape.polygons};
    burn_touched(extended, m_grid.window(), add_open);
    for (double radius = 0; !any && !extended.empty() && radius < m_snap;) {
        radius = std::min(m_snap, 1.25 * radius + m_grid.cell_size() / 2);
        for_each_part(extended, [&](const Line& part) {
            burn_near(part, radius, m_grid, m_grid.window(), add_open);
        });
    }
    for (const Point point : shape.points) {
        if (const auto cell = open_cell_near(snap_pixel(point))) {
            cells.add(*cell);
        }
    }
    return cells.build();
}

Place PlaceFinder::read(const std::string& path, const std::string& label) const {
    VectorReader reader(m_context, {path});
    Place place;
    Region::Builder all;
    std::optional<Cell> barred;
    reader.for_each_near(m_grid, m_snap, [&](Feature&& feature) {
        if (Region cells = open_cells(feature.shape); !cells.empty()) {
            all.add(cells);
            place.parts.push_back({feature.id, std::move(cells)});
        } else if (!barred) {
            burn_touched(feature.shape, m_grid.window(), [&](int y, Span span) {
                barred = Cell{span.left, y};
            });
        }
    });
    place.cells = all.build();
    if (place.cells.empty()) {
        throw PlaceError(
            fmt::format("{} {} {}", label, reader.name(),
                        barred ? why_barred(*barred)
                               : "has no feature inside the raster. Check its CRS and place."));
    }
    return place;
}

Place PlaceFinder::find(const PlaceSource& source, const std::string& label) const {
    if (const auto* point = std::get_if<Point>(&source)) {
        const Region cell(find(*point, label));
        return {cell, {{1, cell}}};
    }
    return read(std::get<std::string>(source), label);
}

std::vector<Region> PlaceFinder::ends_of(const std::string& routes) const {
    const std::string name = display_name(routes);
    Path ends;
    for (const Route& route : read_routes(m_context, routes, m_grid)) {
        const Path own{find(m_grid.to_map(route.line.front()), name + ": the start"),
                       find(m_grid.to_map(route.line.back()), name + ": the end")};
        if (!ends.empty() && !std::is_permutation(own.begin(), own.end(), ends.begin())) {
            throw DataError(
                fmt::format("{}: route {} has other ends than the first. Keep the routes "
                            "of one pair of places, or give --from and --to.",
                            name, route.id));
        }
        ends = ends.empty() ? own : ends;
    }
    return {Region(ends[0]), Region(ends[1])};
}

} // namespace corridor
