#include "files/place_finder.hpp"

#include "base/parse.hpp"
#include "files/raster_place.hpp"
#include "grid/burn.hpp"
#include "io/gdal/dataset.hpp"
#include "io/gdal/misplacement.hpp"
#include "io/gdal/text.hpp"
#include "io/vector/vector_reader.hpp"
#include "plane/walk.hpp"
#include "routing/anchoring.hpp"

#include <fmt/core.h>
#include <fmt/ranges.h>

#include <map>
#include <set>

namespace corridor {
namespace {

/// Whether the grid's left and right edges are one meridian, to within a cell or two.
bool covers_the_world(const Grid& grid) {
    constexpr double round_the_earth = 4e7;
    double widest = 0;
    for (const int row : {0, grid.rows() / 2, grid.rows() - 1}) {
        widest = std::max(widest, norm(grid.scale(row).column) * grid.columns());
    }
    if (grid.crs().empty() || grid.columns() < 8 ||
        (grid.has_one_scale() && widest < round_the_earth / 2)) {
        return false;
    }
    if (const double period = longitude_period(grid.crs()); period > 0) {
        return std::abs(grid.affine()[1]) * (grid.columns() + 1.5) > period;
    }
    // In Mercator and the like, a column has the same longitudes in every row.
    Line centres = grid.to_map(line_through(Path{{0, grid.rows() / 2}, {1, grid.rows() / 2}}));
    try {
        return Reprojection(grid.crs(), parse_crs("EPSG:4326")).apply(centres) &&
               std::abs(std::remainder(centres[1].x - centres[0].x, 360)) * (grid.columns() + 1.5) >
                   360;
    } catch (const DataError&) {
        return false; // not on the Earth
    }
}

/// "feature 3 is" or "features 3, 5 and 40 more are".
std::string features_are(const std::vector<std::string>& ids) {
    return listed("feature", ids, 10) + (ids.size() > 1 ? " are" : " is");
}

} // namespace

void require_distinct_ids(const Place& place, const std::string& label) {
    std::set<PlaceId> seen;
    for (const Place::Part& part : place.parts) {
        if (!seen.insert(part.known_as()).second) {
            throw DataError(fmt::format("{}: more than one feature has the id {}. Give each its "
                                        "own, or dissolve them into one feature.",
                                        label, text_of(part.known_as())));
        }
    }
}

bool looks_like_point(const std::string& text) {
    const std::string lower = lowercase(text);
    return (text != "-" && text.find_first_not_of("0123456789+-.,; eE") == std::string::npos) ||
           lower.starts_with("nan,") || lower.starts_with("inf,") || lower.starts_with("-inf,") ||
           (text.find(',') != std::string::npos && to_number(text.substr(0, text.find(','))) &&
            text.find('.', text.find(',')) == std::string::npos);
}

PlaceFinder::PlaceFinder(const Context& context, const Objective& objective,
                         const std::string& points_crs, double snap, std::string id_field)
    : m_context(context), m_objective(objective), m_surface(objective.surface()),
      m_grid(objective.grid()), m_points_crs(points_crs), m_to_grid(points_crs, m_grid.crs()),
      m_period(longitude_period(m_grid.crs())), m_snap(snap), m_id_field(std::move(id_field)),
      m_covers_world(covers_the_world(m_grid)) {
    if (!points_crs.empty() && m_grid.crs().empty()) {
        throw DataError(
            "the cost raster has no CRS, so points cannot be converted to it. Leave out "
            "--points-crs, or assign one with gdal_edit.py -a_srs.");
    }
    warn_of_other_crs(context, "--points-crs", crs_of_points(), m_grid);
}

std::optional<Point> PlaceFinder::pixel_of(Point point) const {
    const auto map = m_to_grid.apply(point);
    // A projected coordinate is not a longitude some thousand turns away.
    const bool wraps = map && std::abs(map->x) <= m_period;
    return map ? std::optional(snap_pixel(
                     m_grid.to_pixel(wraps ? wrap_longitude(*map, m_grid, m_period) : *map)))
               : std::nullopt;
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

Place::Part PlaceFinder::part_of(std::int64_t id, const Shape& shape) const {
    Place::Part part{id};
    part.may_have_patches = shape.points.size() + shape.lines.size() + shape.polygons.size() > 1;
    Region::Builder cells;
    Region::Builder barred;
    bool any = false;
    const Shape extended{{}, shape.lines, shape.polygons};
    burn_touched(extended, m_grid.window(), [&](int y, Span span) {
        for (int x = span.left; x < span.right; ++x) {
            if (m_surface.passable({x, y})) {
                cells.add({x, y});
                any = true;
            } else if (part.may_have_patches) {
                barred.add({x, y});
            }
        }
    });
    part.barred = barred.build();
    for_each_line(extended, [&](const Line& line) { part.lines.push_back(line); });
    if (!any && !extended.empty()) {
        part.stranded.push_back(extended);
    }
    for (const Point point : shape.points) {
        if (const Cell cell = cell_on(m_grid, snap_pixel(point)); m_surface.passable(cell)) {
            cells.add(cell);
            part.points.push_back(snap_pixel(point));
        } else {
            part.stranded.push_back({{snap_pixel(point)}, {}, {}});
        }
    }
    part.under = cells.build();
    return part;
}

Place PlaceFinder::read(const NamedPlace& wanted) const {
    const PlaceSource& source = wanted.source;
    Place place;
    if (const auto* point = std::get_if<Point>(&source)) {
        const auto pixel = pixel_of(*point);
        place.parts.push_back(pixel ? part_of(1, {{*pixel}, {}, {}}) : Place::Part{1});
        return place;
    }
    const auto& path = std::get<std::string>(source);
    place = is_raster(m_context, path) ? read_raster_place(m_context, path, m_surface)
                                       : read_layer(path, wanted);
    place.name = display_name(path);
    place.is_file = true;
    return place;
}

Place PlaceFinder::read_layer(const std::string& path, const NamedPlace& wanted) const {
    VectorReader reader(m_context, {.path = path, .usual_layer = "routes", .fields = {m_id_field}});
    const std::vector<std::int64_t> ids = reader.ids();
    if (ids.size() > wanted.most_features) {
        throw DataError(fmt::format(
            "{} {} has {} places, and the limit is {}. Each feature is one place: pick fewer.",
            wanted.label, reader.name(), ids.size(), wanted.most_features));
    }
    reader.assume_crs(m_points_crs, m_grid);
    Place place{.has_id_field = !m_id_field.empty() && reader.has_field(m_id_field)};
    if (!m_id_field.empty() && !place.has_id_field) {
        place.without_id_field = fmt::format("{} has no field {}, but has: {}", reader.name(),
                                             m_id_field, fmt::join(reader.field_names(), ", "));
    }
    const auto name_of = [&](const Feature& feature) {
        const std::string text(trimmed(as_text(feature.values.front())));
        if (place.has_id_field && text.empty()) {
            throw DataError(
                fmt::format("{}: feature {} has no {}. Fill it in, or give another --id-field.",
                            reader.name(), feature.id, m_id_field));
        }
        return place.has_id_field ? std::optional(place_id_of(text)) : std::nullopt;
    };
    std::set<std::int64_t> near;
    reader.for_each_near(m_grid, m_snap, [&](Feature&& feature) {
        near.insert(feature.id);
        place.parts.emplace_back(part_of(feature.id, feature.shape)).name = name_of(feature);
    });
    reader.rewind();
    std::map<std::int64_t, std::optional<PlaceId>> names;
    while (const auto feature =
               place.has_id_field && near.size() < ids.size() ? reader.next() : std::nullopt) {
        names[feature->id] = name_of(*feature);
    }
    for (const std::int64_t id : ids) {
        if (!near.contains(id)) {
            place.parts.push_back({.id = id,
                                   .name = place.has_id_field
                                               ? names[id].value_or(fmt::format("feature {}", id))
                                               : names[id]});
        }
    }
    return place;
}

void PlaceFinder::check_id_field(std::span<const Place> places) const {
    const bool is_used = std::ranges::any_of(places, &Place::has_id_field);
    std::string cause = "no place is a map layer";
    for (const Place& place : places) {
        cause = place.without_id_field.empty() ? cause : place.without_id_field;
        if (is_used && !place.without_id_field.empty()) {
            m_context.warn(cause + ". Its features keep their own ids.");
        }
    }
    if (!m_id_field.empty() && !is_used) {
        throw DataError(cause + ". Check --id-field, or leave it out.");
    }
}

/// A cell of the raster on which the part is stranded.
std::optional<Cell> PlaceFinder::cell_under(const Place::Part& part) const {
    std::optional<Cell> under;
    for (const Shape& shape : part.stranded) {
        burn_touched(shape, m_grid.window(), [&](int y, Span span) { under = Cell{span.left, y}; });
        for (const Point point : shape.points) {
            under = m_grid.contains(cell_on(m_grid, point)) ? cell_on(m_grid, point) : under;
        }
    }
    return under;
}

void PlaceFinder::report(const Place& place, Point point, const NamedPlace& wanted) const {
    const std::string& label = wanted.label;
    const Place::Part& part = place.parts.front();
    if (!place.cells.empty()) {
        if (part.moved > 0) {
            m_context.inform(fmt::format("{} is snapped {:.0f} m to {}.", label, part.moved,
                                         m_grid.describe(part.moved_to)));
        }
        return;
    }
    if (const auto under = cell_under(part)) {
        throw PlaceError(fmt::format("{} {} {}", label, describe(point), why_barred(*under)));
    }
    const Box bounds = m_grid.map_bounds();
    throw PlaceError(fmt::format("{} {} is outside the raster, which runs from {} to {}. {}", label,
                                 describe(point), describe(bounds.least), describe(bounds.greatest),
                                 why_outside(point)));
}

void PlaceFinder::report(const Place& place, const std::string& path,
                         const NamedPlace& wanted) const {
    const std::string name =
        fmt::format("{} {}", wanted.label, display_name(split_layer_name(path).first));
    std::map<std::string, std::vector<std::string>> left_out; // by reason
    std::optional<Cell> barred;
    std::vector<std::string> moved;
    const Place::Part* farthest = nullptr;
    for (const Place::Part& part : place.parts) {
        if (part.moved > 0) {
            moved.push_back(text_of(part.known_as()));
            farthest = farthest == nullptr || part.moved > farthest->moved ? &part : farthest;
        }
        if (part.cells.empty() || part.unplaced > 0) {
            const auto under = cell_under(part);
            barred = barred ? barred : under;
            const char* where = !under ? "off the raster, or without a shape"
                                : m_surface.corridor() && !m_surface.corridor()->contains(*under)
                                    ? "outside the corridor"
                                    : "on impassable ground";
            left_out[fmt::format("{}{}, and left out{}", part.cells.empty() ? "" : "partly ", where,
                                 part.cells.empty() ? "" : " there")]
                .push_back(text_of(part.known_as()));
        }
    }
    if (place.cells.empty()) {
        throw PlaceError(
            fmt::format("{} {}", name,
                        barred ? why_barred(*barred)
                               : "has no feature inside the raster. Check its CRS and place."));
    }
    if (farthest != nullptr) {
        m_context.inform(fmt::format(
            "{}: {} snapped {}{:.0f} m{} to {}{}.", name, features_are(moved),
            moved.size() > 1 ? "by up to " : "", farthest->moved,
            moved.size() > 1 ? fmt::format(", feature {}", text_of(farthest->known_as())) : "",
            farthest->cells.size() > 1
                ? fmt::format("{} open cells along it, one of them at ", farthest->cells.size())
                : "",
            m_grid.describe(farthest->moved_to)));
    }
    for (const auto& [reason, ids] : left_out) {
        if (wanted.is_built) { // which may well reach beyond the ground that is open
            m_context.inform(fmt::format("{}: {} {}.", name, features_are(ids), reason));
        } else {
            m_context.warn(fmt::format("{}: {} {}. Move or delete such features, or {} --snap.",
                                       name, features_are(ids), reason,
                                       m_snap > 0 ? "raise" : "give"));
        }
    }
}

std::vector<Place> PlaceFinder::find(const std::vector<NamedPlace>& wanted) const {
    std::vector<Place> places;
    for (const NamedPlace& one : wanted) {
        places.push_back(read(one));
    }
    check_id_field(places);
    const bool stays =
        !wanted.empty() && wanted.front().is_built &&
        !std::ranges::all_of(places.front().parts, &Region::empty, &Place::Part::under);
    snap_places(places, m_objective, stays ? 0 : m_snap);
    for (std::size_t index = 0; index < places.size(); ++index) {
        std::visit([&](const auto& source) { report(places[index], source, wanted[index]); },
                   wanted[index].source);
        if (index > 0) {
            warn_of_world_edge(places[index - 1].cells.bounds(), places[index].cells.bounds());
        }
    }
    return places;
}

Place::Part PlaceFinder::find(Point point, const std::string& label) const {
    const NamedPlace wanted{point, label};
    Place place = read(wanted);
    snap_to_nearest(place, m_surface, m_snap);
    report(place, point, wanted);
    return place.parts.front();
}

Line PlaceFinder::pins(const PlaceSource& source, std::span<const Route> routes) const {
    Line points;
    bool are_rounded = is_geographic(m_points_crs);
    if (const auto* point = std::get_if<Point>(&source)) {
        points.push_back(pixel_of(*point).value_or(Point{-1, -1}));
    } else {
        VectorReader reader(m_context,
                            {.path = std::get<std::string>(source), .usual_layer = "bends"});
        reader.assume_crs(m_points_crs, m_grid);
        const Reprojection to_grid = reader.reprojection_to(m_grid);
        are_rounded = is_geographic(reader.crs());
        while (const auto feature = reader.next()) {
            if (!feature->shape.lines.empty() || !feature->shape.polygons.empty()) {
                throw DataError(fmt::format("--pin {}: feature {} is not a point. Give a layer of "
                                            "points, or use --via for a line or an area.",
                                            reader.name(), feature->id));
            }
            for (const Point map : feature->shape.points) {
                const Point placed = to_grid.apply(map).value_or(Point{infinity, infinity});
                points.push_back(snap_pixel(m_grid.to_pixel(
                    m_period > 0 ? wrap_longitude(placed, m_grid, m_period) : placed)));
            }
        }
        if (points.empty()) {
            throw DataError(
                fmt::format("--pin {} has no points. Add some, or leave it out.", reader.name()));
        }
    }
    for (Point& pin : points) {
        for (const Route& route : are_rounded ? routes : routes.first(0)) {
            const auto vertex = std::ranges::find_if(route.line, [&](Point one) {
                return m_grid.distance(one, pin) <= rounding_of_degrees;
            });
            pin = vertex != route.line.end() ? *vertex : pin;
        }
        if (const Cell cell = cell_on(m_grid, pin); !m_surface.passable(cell)) {
            throw PlaceError(fmt::format(
                "--pin {} is {}. Move it, or leave it out.", describe(m_grid.to_map(pin)),
                m_grid.contains(cell) ? "on impassable ground, or outside the corridor"
                                      : "outside the raster"));
        }
    }
    return points;
}

std::array<Region, 2> PlaceFinder::ends_of(const std::vector<Route>& routes,
                                           const std::string& name) const {
    const bool one_set = is_one_set(routes);
    std::array<Region::Builder, 2> ends;
    Path first;
    for (const Route& route : routes) {
        const Path own{find(m_grid.to_map(route.line.front()), name + ": the start").cells.first(),
                       find(m_grid.to_map(route.line.back()), name + ": the end").cells.first()};
        if (first.empty() || one_set) {
            ends[0].add(own[0]);
            ends[1].add(own[1]);
            first = own;
        } else if (!std::is_permutation(own.begin(), own.end(), first.begin())) {
            throw DataError(fmt::format(
                "{}: route {} has other ends than the first. Keep the routes of one pair of "
                "places, {}.",
                name, route.id,
                route.pair_id || route.method == network_method
                    ? "as with ogr2ogr -where, or give --width for a strip along them all"
                    : "keep a set in a format with fields, such as .gpkg, or give --from and --to "
                      "instead of the file"));
        }
    }
    warn_of_world_edge(Window::of(first[0]), Window::of(first[1]));
    return {ends[0].build(), ends[1].build()};
}

void PlaceFinder::warn_of_world_edge(const Window& from, const Window& to) const {
    const int farthest = std::max(to.right - from.left, from.right - to.left) - 1;
    if (m_covers_world && 2 * farthest > m_grid.columns()) {
        m_context.warn("the raster goes round the world, and the short way may be across its edge, "
                       "which no route "
                       "crosses. Shift the edge out of the way, as with gdalwarp -t_srs EPSG:4326 "
                       "-te 0 -90 360 90, or "
                       "-te -180 -90 180 90.");
    }
}

} // namespace corridor
