#include "io/cad/centre_line.hpp"

#include "route/chainage.hpp"

#include <fmt/format.h>

#include <complex>

namespace corridor {
namespace {

using Complex = std::complex<double>;

/// The place on an element if that started at the origin, along the x axis.
Complex ideal_place(const PlanElement& element, double distance) {
    const Point place =
        along_curve(element.length, element.first_radius, element.last_radius, distance);
    return {place.x, element.is_left ? place.y : -place.y};
}

/// Turns that on to the element's ends, which rounding may have stretched a little.
Complex placing_of(const PlanElement& element) {
    const Point chord = element.end - element.start;
    return Complex(chord.x, chord.y) / ideal_place(element, element.length);
}

/// Distances along a line by two measures, at the ends of its elements.
using Rulers = std::vector<std::pair<double, double>>;

/// From the first measure to the second. Its parabolas are multiplied by `unit`, as its levels are.
Profile remeasured(Profile profile, const Rulers& rulers, double unit) {
    auto& points = profile.points;
    for (Profile::VerticalPoint& point : points) {
        const auto next = std::lower_bound(rulers.begin() + 1, rulers.end() - 1,
                                           std::pair(point.chainage, -infinity));
        const double span = next->first - next[-1].first;
        point = {std::lerp(next[-1].second, next->second,
                           span > 0 ? (point.chainage - next[-1].first) / span : 0),
                 point.level * unit, point.length * unit};
    }
    // Parabolas that met must not now overlap.
    for (std::size_t at = 1; at < points.size(); ++at) {
        const double room = points[at].chainage - points[at - 1].chainage;
        if (const double needed = (points[at - 1].length + points[at].length) / 2; needed > room) {
            points[at - 1].length *= room / needed;
            points[at].length *= room / needed;
        }
    }
    return profile;
}

/// Where a line needs a vertex, for straight grades between those to follow a profile.
std::vector<double> stations_for(const Profile& profile) {
    constexpr double most_error = 1e-3; // metres
    constexpr int most_parts = 1000;
    constexpr double least_step = 1e-3; // metres
    std::vector<double> stations;
    for (std::size_t at = 1; at + 1 < profile.points.size(); ++at) {
        const Profile::VerticalPoint& point = profile.points[at];
        const double change = std::abs(profile.grade_after(at) - profile.grade_after(at - 1));
        const int parts =
            std::min(index_of(std::sqrt(point.length * change / (8 * most_error))) + 1, most_parts);
        for (int part = 0; part <= parts; ++part) {
            const double station = point.chainage + point.length * (1.0 * part / parts - 0.5);
            if (stations.empty() || station > stations.back() + least_step) {
                stations.push_back(station);
            }
        }
    }
    return stations;
}

/// Fits elements to the vertices of a route.
class ElementFitter {
  public:
    ElementFitter(const Route& route, const Grid& grid, const Line& pins, const CadMap& map)
        : m_route(route), m_grid(grid), m_pins(pins), m_map(map),
          m_chainages(Chainage(route.line, grid).of_vertices()) {
        for (const Curve& curve : curves()) {
            if (const auto element = curve.first >= m_reached ? fitted(curve) : std::nullopt) {
                add_straights(curve.first);
                add(*element, curve.last);
            }
        }
        add_straights(route.line.size() - 1);
        if (m_elements.empty()) {
            add({map.vertices.front(), map.vertices.front()}, 0);
        }
    }

    const std::vector<PlanElement>& elements() const { return m_elements; }
    /// Chainages, and distances along the elements.
    const Rulers& rulers() const { return m_rulers; }

  private:
    std::vector<Curve> curves() const {
        if (m_map.curves == CadMap::Curves::none || m_route.line.size() < 3) {
            return {};
        }
        return m_route.curves.empty() ? curves_in(m_route.layout(m_grid), m_route.line, m_grid)
                                      : m_route.curves;
    }

    void add(const PlanElement& element, std::size_t last) {
        m_elements.push_back(element);
        m_rulers.emplace_back(m_chainages[last], m_rulers.back().second + element.length);
        m_reached = last;
    }

    void add_straights(std::size_t last) {
        constexpr double least_offset = 1e-5; // metres
        // Only a line with levels has vertices that are not wanted.
        const std::vector<std::size_t> corners =
            m_route.levels.empty()
                ? std::vector<std::size_t>()
                : corners_of(m_route.line, m_reached, last, least_offset + 2 * m_route.rounding,
                             m_grid, m_route.rounding > 0);
        for (std::size_t at = m_reached + 1; at <= last; ++at) {
            const auto is_here = [&](Point pin) {
                return m_grid.distance(pin, m_route.line[at]) <= point_tolerance + m_route.rounding;
            };
            const Point start = m_map.vertices[m_reached];
            const Point end = m_map.vertices[at];
            if (start != end && (corners.empty() || std::ranges::binary_search(corners, at) ||
                                 std::ranges::any_of(m_pins, is_here))) {
                add({start, end, norm(end - start)}, at);
            }
        }
    }

    /// Nothing if the vertices stray from it, as those of a drawn curve may.
    std::optional<PlanElement> fitted(const Curve& curve) const {
        const std::vector<std::size_t> vertices = vertices_on(curve, m_route.line, m_grid);
        const Line& map = m_map.vertices;
        if (vertices.size() < 3 || map[curve.first] == map[curve.last] ||
            (!curve.is_arc() && m_map.curves != CadMap::Curves::arcs_and_clothoids)) {
            return std::nullopt;
        }
        PlanElement element{.start = map[curve.first],
                            .end = map[curve.last],
                            .is_left = hand_of(curve, map) > 0,
                            .chords = static_cast<int>(vertices.size()) - 1};
        const std::vector<double> metres = metres_along(curve, m_route.line, m_grid);
        const double chord = norm(element.end - element.start);
        const double scale =
            chord / m_grid.distance(m_route.line[curve.first], m_route.line[curve.last]);
        if (curve.is_arc()) {
            const Point middle = map[vertices[vertices.size() / 2]];
            const Point in = middle - element.start;
            const Point out = element.end - middle;
            const double half_turn = std::atan2(std::abs(cross(in, out)), dot(in, out));
            element.first_radius = element.last_radius = chord / (2 * std::sin(half_turn));
            element.length = 2 * half_turn * element.first_radius;
        } else {
            element.first_radius = curve.first_radius * scale;
            element.last_radius = curve.last_radius * scale;
            element.length = metres.back() * scale;
        }
        constexpr double most_offset = 0.03; // metres; GeoJSON may round a vertex by a centimetre
        const double allowed =
            scale * (most_offset + 2 * m_route.rounding +
                     4 * metres.back() *
                         m_grid.change_of_scale(index_of(m_route.line[curve.first].y),
                                                index_of(m_route.line[curve.last].y)));
        bool is_even = true;
        for (std::size_t at = 1; at + 1 < vertices.size(); ++at) {
            const auto offset = [&](double share) {
                return norm(element.at(share * element.length) - map[vertices[at]]);
            };
            if (!(offset(metres[at] / metres.back()) <= allowed)) {
                return std::nullopt;
            }
            is_even = is_even && offset(static_cast<double>(at) / element.chords) <= allowed;
        }
        element.chords = is_even ? element.chords : 0;
        return element;
    }

    const Route& m_route;
    const Grid& m_grid;
    const Line& m_pins;
    const CadMap& m_map;
    std::vector<double> m_chainages;
    std::vector<PlanElement> m_elements;
    Rulers m_rulers{{0, 0}};
    std::size_t m_reached = 0;
};

} // namespace

double PlanElement::ideal_chord() const { return std::abs(ideal_place(*this, length)); }

Point PlanElement::at(double distance) const {
    const Complex offset = ideal_place(*this, distance) * placing_of(*this);
    return start + Point{offset.real(), offset.imag()};
}

Point PlanElement::direction_at(double distance) const {
    const double curvature = std::lerp(1 / first_radius, 1 / last_radius, distance / length / 2);
    const double heading = std::arg(placing_of(*this)) + (is_left ? 1 : -1) * curvature * distance;
    return {std::cos(heading), std::sin(heading)};
}

Line PlanElement::vertices() const {
    // A curve that has been edited may still state the chords that it had.
    constexpr double widest_stated = 12 * radians_a_degree;
    constexpr int most_stated = 100'000;
    const double sharpest = length / std::min(first_radius, last_radius);
    const bool are_stated =
        chords > 1 && chords <= most_stated && sharpest <= chords * widest_stated;
    const int count = is_straight() ? 1 : are_stated ? chords : chords_for(length, sharpest);
    Line line{start};
    for (int chord = 1; chord < count; ++chord) {
        line.push_back(at(length * chord / count));
    }
    line.push_back(end);
    return line;
}

double CentreLine::length() const {
    double sum = 0;
    for (const PlanElement& element : elements) {
        sum += element.length;
    }
    return sum;
}

CentreLine centre_line_of(const Route& route, const Grid& grid, const Line& pins,
                          const CadMap& map) {
    const ElementFitter fitter(route, grid, pins, map);
    const Profile profile = vertical_profile_of(route, grid);
    const double length = fitter.rulers().back().first;
    return {.elements = fitter.elements(),
            .profile = profile.empty() || length == 0
                           ? Profile()
                           : remeasured(part_of(profile, 0, length), fitter.rulers(),
                                        1 / map.metres_per_unit),
            .first_station = route.first_station / map.metres_per_unit};
}

Route route_along(const CentreLine& centre, double metres_per_unit) {
    Route route{.line = {centre.elements.front().start}};
    Rulers rulers{{0, 0}};
    for (const PlanElement& element : centre.elements) {
        const Line vertices = element.vertices();
        if (!element.is_straight()) {
            route.curves.push_back({route.line.size() - 1, route.line.size() + vertices.size() - 2,
                                    element.first_radius * metres_per_unit,
                                    element.last_radius * metres_per_unit});
        }
        rulers.emplace_back(rulers.back().first + element.length, rulers.back().second);
        for (const Point vertex : std::span(vertices).subspan(1)) {
            rulers.back().second += norm(vertex - route.line.back()) * metres_per_unit;
            route.line.push_back(vertex);
        }
    }
    route.first_station = centre.first_station * metres_per_unit;
    if (!centre.profile.empty()) {
        const Profile profile = remeasured(centre.profile, rulers, metres_per_unit);
        const Grid map(1, 1, {0, 1, 0, 0, 0, 1}, "",
                       {{{metres_per_unit, 0}, {0, metres_per_unit}}});
        give_levels(route, profile, stations_for(profile), map);
    }
    return route;
}

Profile part_of(const Profile& profile, double from, double to) {
    constexpr double same_place = 1e-5; // of two chainages
    Profile part{{{0, profile.level_at(from)}}};
    for (std::size_t at = 0; at < profile.points.size(); ++at) {
        Profile::VerticalPoint point = profile.points[at];
        const double start = point.chainage - point.length / 2;
        const double low = std::max(start, from);
        const double high = std::min(start + point.length, to);
        if (high > low && high - low < point.length - same_place && at > 0 &&
            at + 1 < profile.points.size()) {
            // A part of a parabola is one too, whose grades meet at its middle.
            const double grade = std::lerp(profile.grade_after(at - 1), profile.grade_after(at),
                                           (low - start) / point.length);
            point = {(low + high) / 2, profile.level_at(low) + grade * (high - low) / 2,
                     high - low};
        }
        if (point.chainage > from + same_place && point.chainage < to - same_place) {
            part.points.push_back({point.chainage - from, point.level, point.length});
        }
    }
    part.points.push_back({to - from, profile.level_at(to)});
    return part;
}

std::string usual_route_name(std::int64_t id) { return fmt::format("Route {}", id); }

} // namespace corridor
