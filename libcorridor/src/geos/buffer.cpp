#include "geos/buffer.hpp"

#include "geos/geos.hpp"
#include "grid/burn.hpp"
#include "io/gdal/crs.hpp"
#include "plane/antimeridian.hpp"
#include "route/overlap.hpp"

#include <corridor/grid/error.hpp>

#include <functional>

namespace corridor {
namespace {

geos::Geometry buffer(const Shape& shape, double distance) {
    // With 32 chords a quarter, an arc is at most 0.03% inside its circle. The hair more keeps
    // the outline off cell centres at exactly that distance, which programs would round
    // differently.
    return geos::own(
        GEOSBuffer_r(geos::context(), geos::make_geometry(shape).get(), distance * (1 + 1e-7), 32));
}

Shape united(const Shape& pieces) {
    return geos::shape_of(
        geos::own(GEOSUnaryUnion_r(geos::context(), geos::make_geometry(pieces).get())).get());
}

/// Runs that together make up the line.
std::vector<Line> runs_of(const Line& line,
                          const std::function<bool(const Line&, Point)>& is_full) {
    std::vector<Line> runs{{}};
    for (const Point point : line) {
        if (runs.back().size() > 1 && is_full(runs.back(), point)) {
            runs.push_back({runs.back().back()});
        }
        runs.back().push_back(point);
    }
    return runs;
}

Line densified(const Line& line, double longest) {
    Line dense;
    for (const Point point : line) {
        const Point from = dense.empty() ? point : dense.back();
        const int steps = std::min(index_of(norm(point - from) / longest), 100'000) + 1;
        for (int step = 1; step < steps; ++step) {
            dense.push_back(from + (point - from) * (static_cast<double>(step) / steps));
        }
        dense.push_back(point);
    }
    return dense;
}

Shape buffer_in_own_plane(Line run, double distance, const std::string& crs, double period) {
    const Point middle = run[run.size() / 2];
    const std::string plane = local_plane(crs, middle);
    bool converted = Reprojection(crs, plane).apply(run);
    Shape piece = converted ? geos::shape_of(buffer({{}, {run}, {}}, distance).get()) : Shape{};
    const Reprojection back(plane, crs);
    for_each_part(piece, [&](Line& ring) {
        ring = densified(ring, 2000);
        converted = back.apply(ring) && converted;
        for (Point& point : ring) {
            point.x -= period > 0 ? period * std::round((point.x - middle.x) / period) : 0;
        }
    });
    if (!converted) {
        throw DataError("the route near " + describe(middle) + " has no place in its CRS, " +
                        crs_name(crs) + ". Assign the right one with ogr2ogr -a_srs.");
    }
    if (period > 0) {
        unwrap_longitudes(piece, period); // it may hold a pole
    }
    return piece;
}

Shape buffer_on_ground(const Shape& shape, double distance, const std::string& crs) {
    const std::optional<double> metres =
        distorts(crs, bounds_of(shape)) ? std::nullopt : metres_per_map_unit(crs);
    const double period = longitude_period(crs);
    // Within about 100 km of its middle, a local plane is true to 0.005%.
    const double extent = period > 0 ? period / 360 : 1e5;
    Shape pieces{{}, {}, shape.polygons};
    for_each_line(shape, [&](const Line& line) {
        // GEOS slows down sharply on a long staircase, so that is cut up too.
        const auto is_full = [&](const Line& run, Point next) {
            return run.size() >= 200 || (!metres && norm(next - run.front()) > extent);
        };
        for (const Line& run :
             runs_of(metres ? vertices_of(line) : densified(line, extent / 50), is_full)) {
            const Shape piece =
                metres ? geos::shape_of(buffer({{}, {run}, {}}, distance / *metres).get())
                       : buffer_in_own_plane(run, distance, crs, period);
            pieces.polygons.insert(pieces.polygons.end(), piece.polygons.begin(),
                                   piece.polygons.end());
        }
    });
    return united(pieces);
}

} // namespace

Shape buffer_layer(VectorReader& layer, double distance, const std::string& crs,
                   const Context& context) {
    if (layer.suit_unit_to(crs) != 1 && crs.empty()) {
        context.warn(layer.name() + " names no CRS, so its coordinates are converted to metres. To "
                                    "keep them, give a raster in its CRS as --like.");
    }
    const Reprojection to_crs(layer.crs(), crs);
    const double period = to_crs.is_identity() ? 0 : longitude_period(crs);
    Shape all;
    while (auto feature = layer.next()) {
        Shape& shape = feature->shape;
        for_each_part(shape, [&](Line& part) {
            if (!to_crs.apply(part)) {
                throw DataError(layer.name() + " has no place in " + crs_name(crs) +
                                ". Check its CRS.");
            }
        });
        if (period > 0) {
            unwrap_longitudes(shape, period); // PROJ has wrapped them
        }
        all.points.insert(all.points.end(), shape.points.begin(), shape.points.end());
        all.lines.insert(all.lines.end(), shape.lines.begin(), shape.lines.end());
        all.polygons.insert(all.polygons.end(), shape.polygons.begin(), shape.polygons.end());
    }
    if (all.empty()) {
        throw DataError(layer.name() + " has no routes. Give a layer with a line.");
    }
    const Box bounds = bounds_of(all);
    warn_of_ballpark(context, layer.name(), crs, layer.crs(),
                     (bounds.least + bounds.greatest) * 0.5);
    return buffer_on_ground(all, distance, crs);
}

Region cells_near(VectorReader& layer, double distance, const Grid& grid) {
    Region cells = burnt_region([&](const SpanSink& sink) {
        layer.for_each_near(grid, distance, [&](Feature&& feature) {
            const Shape& shape = feature.shape;
            for_each_line(shape, [&](const Line& part) {
                burn_near(vertices_of(part), distance, grid, grid.window(), sink);
            });
            for (const Polygon& polygon : shape.polygons) {
                burn_interior(polygon, grid.window(), sink);
            }
        });
    });
    if (cells.empty()) {
        throw DataError(layer.name() + ": the corridor holds no cell centre of the grid. Check the "
                                       "CRS and the place of both, or make it wider.");
    }
    return cells;
}

} // namespace corridor
