#include "revision/old_line.hpp"

#include "plane/walk.hpp"
#include "revision/kept_design.hpp"
#include "route/overlap.hpp"
#include "routing/anchoring.hpp"

namespace corridor {
namespace {

/// Metres, by which two sums along one line may differ.
constexpr double same_chainage = 1e-4;

/// A line with a vertex at each of some points that lie on it, of which there may be very many.
Line through_points_on_it(const Line& line, const Line& points, const Grid& grid) {
    const StripTree tree(line);
    std::vector<std::tuple<std::size_t, double, std::size_t>>
        found; // segment, metres along it, point
    for (std::size_t index = 0; index < points.size() && line.size() > 1; ++index) {
        const Point point = points[index];
        const auto [distance, segment] = tree.nearest(point, grid.scale(index_of(point.y)));
        const double along = grid.distance(line[segment], point);
        if (distance <= point_tolerance &&
            std::min(along, grid.distance(point, line[segment + 1])) > point_tolerance) {
            found.emplace_back(segment, along, index);
        }
    }
    std::ranges::sort(found);
    Line through;
    auto next = found.begin();
    for (std::size_t at = 0; at < line.size(); ++at) {
        through.push_back(line[at]);
        for (; next != found.end() && std::get<0>(*next) == at; ++next) {
            through.push_back(points[std::get<2>(*next)]);
        }
    }
    return through;
}

} // namespace

OldLine::OldLine(Route route, const Design& design, bool is_in_legs, const Grid& grid)
    : m_route(std::move(route)), m_grid(grid), m_pins(design.pins), m_is_in_legs(is_in_legs),
      // Grades are measured in equal steps along each leg, so a part of one has other grades.
      m_cuts_at_bends(design.minds_grade()), m_min_leg(design.min_leg),
      m_room(std::max(design.min_leg, design.crossings.approach) + 2 * grid.cell_size()),
      m_chainage(m_route.line, grid), m_tree(m_route.line),
      m_bends(without_straight_pins(m_route, design.pins, grid).layout_as_drawn(grid).bends) {
    const Line& line = m_route.line;
    const Line corners = vertices_of(line);
    auto corner = corners.begin();
    for (std::size_t at = 0; at < line.size(); ++at) {

        if (corner != corners.end() && *corner == line[at]) {
            ++corner;
        } else if (is_in_legs) {
            m_straight_vertices.push_back(line[at]);
        }
    }
}

/// Steps are cut at a vertex, and legs on a straight, with room before its next bend.
double OldLine::cut_towards(double chainage, bool is_onward) const {
    if (!m_is_in_legs) {
        const std::vector<double>& vertices = m_chainage.of_vertices();
        return is_onward ? *std::lower_bound(vertices.begin(), vertices.end() - 1, chainage)
                         : std::upper_bound(vertices.begin() + 1, vertices.end(), chainage)[-1];
    }
    const std::size_t count = m_bends.size() + 1;
    for (std::size_t number = 0; number < count; ++number) {
        const std::size_t leg = is_onward ? number : count - 1 - number;
        const Interval straight{leg > 0 ? m_bends[leg - 1].end : 0,
                                leg < m_bends.size() ? m_bends[leg].start : length()};
        const double outer = is_onward ? straight.high : straight.low;
        // A part of a leg that is cut at an arc must still be long enough by itself.
        const bool is_too_short =
            number + 1 < count && m_bends[is_onward ? leg : leg - 1].is_arc() &&
            straight.high - straight.low < std::max(m_min_leg, m_grid.cell_size());
        if ((is_onward ? outer < chainage : outer > chainage) || is_too_short) {
            continue;
        }
        return m_cuts_at_bends ? outer
               : is_onward     ? std::min(std::max(chainage, straight.low + m_room), outer)
                               : std::max(std::min(chainage, straight.high - m_room), outer);
    }
    return is_onward ? length() : 0;
}

Interval OldLine::cut(Interval wanted) const {
    const double low = wanted.low > m_room ? cut_towards(wanted.low, false) : 0;
    const double high = wanted.high < length() - m_room ? cut_towards(wanted.high, true) : length();
    return {low > same_chainage ? low : 0, high < length() - same_chainage ? high : length()};
}

Line OldLine::polygon(Interval span) const {
    const auto end_at = [this](double chainage) {
        const Point place = m_chainage.at(chainage);
        const std::optional<std::size_t> vertex = vertex_at(place);
        return vertex ? m_route.line[*vertex] : place;
    };
    Line points{end_at(span.low)};
    for (const Bend& bend : m_bends) {
        if (bend.start > span.low + same_chainage && bend.end < span.high - same_chainage) {
            points.push_back(bend.is_arc() ? snap_pixel(bend.place) : bend.place);
        }
    }
    points.push_back(end_at(span.high));
    return points;
}

double OldLine::bearing_at(double chainage, bool is_onward) const {
    const std::vector<double>& vertices = m_chainage.of_vertices();
    const auto to = std::upper_bound(vertices.begin() + 1, vertices.end() - 1,
                                     chainage + (is_onward ? same_chainage : -same_chainage)) -
                    vertices.begin();
    return m_grid.bearing_of(m_route.line[to] - m_route.line[to - 1],
                             index_of(m_chainage.at(chainage).y));
}

bool OldLine::is_finely_drawn_at(double chainage) const {
    const auto next = std::ranges::upper_bound(m_bends, chainage, {}, &Bend::start);
    return m_is_in_legs && next != m_bends.begin() && next != m_bends.end() && !next->is_arc() &&
           !next[-1].is_arc() &&
           next->start - next[-1].end < shortest_free_leg * m_grid.cell_size();
}

std::optional<std::size_t> OldLine::vertex_at(Point place) const {
    std::optional<std::size_t> found;
    const Line& line = m_route.line;
    m_tree.for_each_near(0, m_tree.line().size() - 1, place, 2 * point_tolerance,
                         m_grid.scale(index_of(place.y)), [&](std::size_t segment) {
                             for (std::size_t at = segment; at < std::min(segment + 2, line.size());
                                  ++at) {
                                 if (m_grid.distance(line[at], place) <= point_tolerance &&
                                     (!found || line[at] == place)) {
                                     found = at;
                                 }
                             }
                             return true;
                         });
    return found;
}

Route OldLine::with(std::span<const Splice> splices, std::array<bool, 2> keeps_end) const {
    const Line& old = m_route.line;
    const std::vector<double>& chainages = m_chainage.of_vertices();
    Route route{.line = {},
                .bend_cost = m_route.bend_cost,
                .is_polygonal = m_route.is_polygonal,
                .rounding = m_route.rounding};
    Line& line = route.line;
    std::size_t next = 0;
    for (const auto& [span, vertices] : splices) {
        const bool joins_before = span.low > 0 || keeps_end[0];
        const bool joins_after = span.high < length() || keeps_end[1];
        for (; next < old.size() && chainages[next] < span.high - same_chainage; ++next) {
            if (joins_before && chainages[next] <= span.low + same_chainage) {
                line.push_back(old[next]);
            }
        }
        // A leg runs straight on through a cut.
        const Line part = through_points_on_it(vertices, m_straight_vertices, m_grid);
        const std::size_t first = m_is_in_legs && joins_before ? 1 : 0;
        const std::size_t end = part.size() - (m_is_in_legs && joins_after ? 1 : 0);
        for (std::size_t at = first; at < end; ++at) {
            line.push_back(part[at]);
        }
        next = joins_after ? next : old.size();
    }
    line.insert(line.end(), old.begin() + static_cast<std::ptrdiff_t>(next), old.end());
    insert_pins(line, m_pins, m_grid);
    for (Point& vertex : line) {
        const std::optional<std::size_t> kept = vertex_at(vertex);
        vertex = kept ? old[*kept] : vertex;
    }
    line.erase(std::unique(line.begin(), line.end()), line.end());
    for (const Point vertex : m_route.on_map.empty() ? std::span<const Point>() : line) {
        const std::optional<std::size_t> kept = vertex_at(vertex);
        route.on_map.push_back(kept ? m_route.on_map[*kept] : m_grid.to_map(vertex));
    }
    route.curves = kept_curves(route, m_route, m_grid);
    return route;
}

} // namespace corridor
