#include "geos/contact.hpp"

#include "geos/geos.hpp"
#include "plane/walk.hpp"
#include "route/overlap.hpp"

#include <map>
#include <numbers>

// An overlay of the whole route would lose the order and the chainage of what it meets, count once
// the ground that it covers twice, and fail on invalid polygons. So GEOS finds the edges near each
// piece of a route and tells inside from outside, and the cuts between are worked out here.

namespace corridor {
namespace {

constexpr double longest_piece = 16; // cells

struct Piece {
    std::size_t route = 0;
    Point from;
    Point to;
    Interval chainage;
};

/// Where a route touches an edge.
struct Cut {
    Interval chainage;
    double angle = 0;
};

/// GEOS refuses a ring that is open or has under four vertices.
Polygon closed(Polygon polygon) {
    for (Line& ring : polygon) {
        while (ring.size() < 4 || ring.back() != ring.front()) {
            ring.push_back(ring.front());
        }
    }
    return polygon;
}

class Area {
  public:
    explicit Area(const Polygon& polygon)
        : m_geometry(geos::make_geometry({{}, {}, {closed(polygon)}})),
          m_prepared(GEOSPrepare_r(geos::context(),
                                   GEOSGetGeometryN_r(geos::context(), m_geometry.get(), 0))) {
        geos::check(m_prepared != nullptr);
    }

    bool covers(Point point) const {
        const char answer = GEOSPreparedIntersects_r(geos::context(), m_prepared.get(),
                                                     geos::make_line({point}).get());
        geos::check(answer != 2);
        return answer == 1;
    }

  private:
    geos::Geometry m_geometry;
    geos::Owner<const GEOSPreparedGeometry, GEOSPreparedGeom_destroy_r> m_prepared;
};

std::vector<Piece> pieces_of(const Line& line, std::size_t route, const Grid& grid) {
    const Line corners = vertices_of(line);
    std::vector<Piece> pieces;
    double chainage = 0;
    for (std::size_t index = 1; index < corners.size(); ++index) {
        const Point along = corners[index] - corners[index - 1];
        const int count = index_of(norm(along) / longest_piece) + 1;
        Point from = corners[index - 1];
        for (int piece = 1; piece <= count; ++piece) {
            const Point to = corners[index] - along * (static_cast<double>(count - piece) / count);
            pieces.push_back(
                {route, from, to, {chainage, chainage + ground_length({from, to}, grid)}});
            chainage = pieces.back().chainage.high;
            from = to;
        }
    }
    return pieces;
}

std::vector<Interval> spans_of(const std::vector<Cut>& cuts) {
    std::vector<Interval> spans(cuts.size());
    std::ranges::transform(cuts, spans.begin(), &Cut::chainage);
    return merged(std::move(spans));
}

/// The angle of the cut at a chainage; at a vertex, the mean of those that meet there.
std::optional<double> angle_at(const std::vector<Cut>& cuts, double chainage) {
    double sum = 0;
    int count = 0;
    for (const Cut& cut : cuts) {
        if (cut.chainage.low <= chainage && chainage <= cut.chainage.high) {
            sum += cut.angle;
            ++count;
        }
    }
    return count > 0 ? std::optional(sum / count) : std::nullopt;
}

using ContactsByRoute = std::map<std::size_t, Contact>;
using CutsByRoute = std::map<std::size_t, std::vector<Cut>>;

} // namespace

std::vector<Interval> merged(std::vector<Interval> intervals) {
    std::ranges::sort(intervals, {}, &Interval::low);
    std::vector<Interval> joined;
    for (const Interval& interval : intervals) {
        if (joined.empty() || interval.low > joined.back().high) {
            joined.push_back(interval);
        }
        joined.back().high = std::max(joined.back().high, interval.high);
    }
    return joined;
}

struct RouteIndex::State {
    Grid grid;
    double touch = 0;    ///< metres within which two lines touch
    double shortest = 0; ///< a contact shorter than this is a point
    std::vector<std::vector<Piece>> routes{};
    geos::Owner<GEOSSTRtree, GEOSSTRtree_destroy_r> tree{GEOSSTRtree_create_r(geos::context(), 8)};

    std::vector<const Piece*> pieces_near(Box box, double metres) const {
        const Point margin = as_point(grid.reach(metres, box.cells()));
        std::vector<const Piece*> found;
        GEOSSTRtree_query_r(
            geos::context(), tree.get(),
            geos::make_line({box.least - margin, box.greatest + margin}).get(),
            [](void* piece, void* list) {
                static_cast<decltype(found)*>(list)->push_back(static_cast<const Piece*>(piece));
            },
            &found);
        return found;
    }

    /// Adds the chainages that lie within `metres` of a line, which may be one point.
    void add_cuts(const Line& line, double metres, CutsByRoute& cuts) const {
        for (std::size_t index = line.size() == 1 ? 0 : 1; index < line.size(); ++index) {
            const Point start = line[index == 0 ? 0 : index - 1];
            for (const Piece* piece :
                 pieces_near(bounds_of({{start, line[index]}, {}, {}}), metres)) {
                const CellScale& scale = grid.scale(index_of((piece->from.y + piece->to.y) / 2));
                const Point step = scale.metres(piece->to - piece->from);
                const Point edge = scale.metres(line[index] - start);
                const Interval part =
                    inside_capsule(scale.metres(piece->from - start), step, edge, metres);
                if (part.empty() || part.high < 0 || part.low > 1) {
                    continue;
                }
                const auto at = [piece](double share) {
                    return std::lerp(piece->chainage.low, piece->chainage.high,
                                     std::clamp(share, 0.0, 1.0));
                };
                cuts[piece->route].push_back(
                    {{at(part.low), at(part.high)},
                     std::atan2(std::abs(cross(step, edge)), std::abs(dot(step, edge))) * 180 /
                         std::numbers::pi});
            }
        }
    }

    Point place_at(std::size_t route, double chainage) const {
        const Piece& piece = *std::partition_point(
            routes[route].begin(), routes[route].end() - 1,
            [chainage](const Piece& earlier) { return earlier.chainage.high < chainage; });
        return piece.from + (piece.to - piece.from) * ((chainage - piece.chainage.low) /
                                                       (piece.chainage.high - piece.chainage.low));
    }

    void add_crossing(ContactsByRoute& contacts, std::size_t route, Interval span,
                      std::optional<double> angle) const {
        Contact& contact = contacts[route];
        contact.crossings.push_back(
            {place_at(route, span.low), span.low, span.high - span.low, angle});
        contact.covered.push_back(span);
    }

    void meet_lines(const std::vector<Line>& lines, ContactsByRoute& contacts) const {
        CutsByRoute all;
        for (const Line& line : lines) {
            add_cuts(line, touch, all);
        }
        for (const auto& [route, cuts] : all) {
            for (const Interval& span : spans_of(cuts)) {
                const double middle = (span.low + span.high) / 2;
                const bool runs_along = span.high - span.low > shortest;
                add_crossing(contacts, route, runs_along ? span : Interval{middle, middle},
                             runs_along ? 0 : angle_at(cuts, middle));
            }
        }
    }

    /// Between two cuts a route is wholly inside or wholly outside, so one point tells.
    void add_inside(std::size_t route, const std::vector<Cut>& cuts, const Area& area,
                    std::vector<Interval>& inside) const {
        double from = 0;
        const auto reach = [&](double to) {
            if (to > from && area.covers(place_at(route, (from + to) / 2))) {
                inside.push_back({from, to});
            }
        };
        for (Interval span : spans_of(cuts)) {
            if (span.high - span.low <= shortest) {
                span.low = span.high = (span.low + span.high) / 2;
            }
            reach(span.low);
            inside.push_back(span);
            from = span.high;
        }
        reach(routes[route].back().chainage.high);
    }

    void meet_polygons(const std::vector<Polygon>& polygons, ContactsByRoute& contacts) const {
        CutsByRoute all;
        std::map<std::size_t, std::vector<Interval>> inside;
        for (const Polygon& polygon : polygons) {
            CutsByRoute cuts;
            for (const Piece* piece : pieces_near(bounds_of({polygon.front(), {}, {}}), touch)) {
                cuts.try_emplace(piece->route);
            }
            if (cuts.empty()) {
                continue;
            }
            for (const Line& ring : polygon) {
                add_cuts(ring, touch, cuts);
            }
            const Area area(polygon);
            for (const auto& [route, own] : cuts) {
                add_inside(route, own, area, inside[route]);
                all[route].insert(all[route].end(), own.begin(), own.end());
            }
        }
        for (const auto& [route, spans] : inside) {
            for (const Interval& span : merged(spans)) {
                if (span.high - span.low > shortest) {
                    add_crossing(contacts, route, span, angle_at(all[route], span.low));
                }
            }
        }
    }

    void meet_buffers(const Shape& feature, double buffer, ContactsByRoute& contacts) const {
        CutsByRoute at_points;
        for (const Point point : feature.points) {
            add_cuts({point}, std::max(buffer, touch), at_points);
        }
        for (const auto& [route, cuts] : at_points) {
            for (const Interval& span : spans_of(cuts)) {
                add_crossing(contacts, route, span, std::nullopt);
                contacts[route].crossings.back().is_near_miss = true;
            }
        }
        CutsByRoute at_edges;
        for_each_part(feature, [&](const Line& part) {
            if (buffer > 0 && &part != &feature.points) {
                add_cuts(part, buffer, at_edges);
            }
        });
        for (const auto& [route, cuts] : at_edges) {
            for (const Interval& span : spans_of(cuts)) {
                contacts[route].covered.push_back(span);
            }
        }
    }

    /// Of an edge and a piece that do not cross, the nearest points include an end of one.
    void draw_near(Point start, Point end, const Piece& piece, Approach& nearest) const {
        const CellScale& scale = grid.scale(index_of((piece.from.y + start.y) / 2));
        const auto foot = [&](Point place, Point from, Point to) {
            const Point along = scale.metres(to - from);
            return from == to
                       ? 0
                       : std::clamp(dot(scale.metres(place - from), along) / dot(along, along), 0.0,
                                    1.0);
        };
        for (const auto& [on_piece, on_edge] : {std::pair{foot(start, piece.from, piece.to), 0.0},
                                                {foot(end, piece.from, piece.to), 1.0},
                                                {0.0, foot(piece.from, start, end)},
                                                {1.0, foot(piece.to, start, end)}}) {
            const Point place = start + (end - start) * on_edge;
            const Point offset =
                scale.metres(place - piece.from - (piece.to - piece.from) * on_piece);
            const double chainage = std::lerp(piece.chainage.low, piece.chainage.high, on_piece);
            if (std::pair(norm(offset), chainage) < std::pair(nearest.distance, nearest.chainage)) {
                nearest = {piece.route, norm(offset), chainage, place,
                           cross(heading_of(piece, on_piece, scale), offset) > 0};
            }
        }
    }

    /// At a bend, it lies halfway between those of the two legs.
    Point heading_of(const Piece& piece, double share, const CellScale& scale) const {
        const auto unit = [&](const Piece& one) {
            const Point way = scale.metres(one.to - one.from);
            return way * (1 / norm(way));
        };
        const std::vector<Piece>& all = routes[piece.route];
        return unit(piece) + (share == 0 && &piece != &all.front()  ? unit((&piece)[-1])
                              : share == 1 && &piece != &all.back() ? unit((&piece)[1])
                                                                    : Point());
    }

    double area_in_strip(const Shape& feature, std::size_t route, double width) const {
        constexpr int chords_a_quarter = 16;
        const Box bounds = bounds_of(feature);
        const Point origin = (bounds.least + bounds.greatest) * 0.5;
        Shape near{{}, {}, feature.polygons};
        for (const Piece* piece : pieces_near(bounds, width)) {
            if (piece->route == route) {
                near.lines.push_back({piece->from, piece->to});
            }
        }
        const CellScale& scale = grid.scale(index_of(near.lines.front().front().y));
        for_each_vertex(near, [&](Point& point) { point = scale.metres(point - origin); });
        std::ranges::transform(near.polygons, near.polygons.begin(), closed);
        GEOSContextHandle_t context = geos::context();
        const geos::Geometry strip = geos::own(GEOSBuffer_r(
            context, geos::make_geometry({{}, near.lines, {}}).get(), width / 2, chords_a_quarter));
        const geos::Geometry land = geos::own(GEOSBuffer_r(
            context,
            geos::own(GEOSMakeValid_r(context, geos::make_geometry({{}, {}, near.polygons}).get()))
                .get(),
            0, 1));
        double area = 0;
        geos::check(
            GEOSArea_r(context,
                       geos::own(GEOSIntersection_r(context, strip.get(), land.get())).get(),
                       &area) != 0);
        return area;
    }
};

RouteIndex::RouteIndex(const std::vector<Line>& routes, const Grid& grid)
    : m_state(
          std::make_unique<State>(State{grid, grid.cell_size() * 1e-8, grid.cell_size() * 1e-4})) {
    geos::check(m_state->tree != nullptr);
    m_state->routes.reserve(routes.size());
    for (std::size_t route = 0; route < routes.size(); ++route) {
        for (Piece& piece : m_state->routes.emplace_back(pieces_of(routes[route], route, grid))) {
            GEOSSTRtree_insert_r(geos::context(), m_state->tree.get(),
                                 geos::make_line({piece.from, piece.to}).get(), &piece);
        }
    }
}

RouteIndex::~RouteIndex() = default;

std::vector<Contact> RouteIndex::contacts(Shape feature, double buffer) const {
    if (m_state->pieces_near(bounds_of(feature), buffer).empty()) {
        return {};
    }
    for_each_part(feature, [](Line& part) {
        std::transform(part.begin(), part.end(), part.begin(), snap_pixel);
        part.erase(std::unique(part.begin(), part.end()), part.end());
    });
    ContactsByRoute found;
    m_state->meet_lines(feature.lines, found);
    m_state->meet_polygons(feature.polygons, found);
    m_state->meet_buffers(feature, buffer, found);

    std::vector<Contact> contacts;
    for (auto& [route, contact] : found) {
        contact.route = route;
        contacts.push_back(std::move(contact));
    }
    return contacts;
}

std::vector<Approach> RouteIndex::approaches(const Shape& feature, double reach,
                                             double width) const {
    constexpr std::size_t few_pieces = 24; // for which it does not pay to ask again for each edge
    const std::vector<const Piece*> near = m_state->pieces_near(bounds_of(feature), reach);
    if (near.empty()) {
        return {};
    }
    std::map<std::size_t, Approach> nearest;
    for_each_line(feature, [&](const Line& line) {
        for (std::size_t at = line.size() == 1 ? 0 : 1; at < line.size(); ++at) {
            const Point start = line[at == 0 ? 0 : at - 1];
            for (const Piece* piece :
                 near.size() > few_pieces
                     ? m_state->pieces_near(bounds_of({{start, line[at]}, {}, {}}), reach)
                     : near) {
                m_state->draw_near(start, line[at], *piece, nearest[piece->route]);
            }
        }
    });
    for (const Contact& contact : contacts(feature, 0)) {
        Approach touch{contact.route, 0, infinity};
        for (const Interval& span : merged(contact.covered)) {
            touch.chainage = std::min(touch.chainage, span.low);
            touch.length += span.high - span.low > m_state->shortest ? span.high - span.low : 0;
        }
        touch.place = m_state->place_at(contact.route, touch.chainage);
        nearest[contact.route] = touch;
    }
    std::vector<Approach> found;
    for (auto& [route, approach] : nearest) {
        if (approach.distance <= reach) {
            approach.strip_area = approach.distance < width / 2 && !feature.polygons.empty()
                                      ? m_state->area_in_strip(feature, route, width)
                                      : 0;
            found.push_back(approach);
        }
    }
    return found;
}

} // namespace corridor
