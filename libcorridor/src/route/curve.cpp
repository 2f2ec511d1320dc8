#include "route/curve.hpp"

#include "plane/capsule.hpp"
#include "route/chainage.hpp"
#include "route/path.hpp"

#include <fmt/format.h>

#include <sstream>

namespace corridor {
namespace {

constexpr double widest_chord = 0.5 * radians_a_degree;
constexpr double most_stretch = 5e-3; // by which lengths differ in another CRS

/// The metres by which a straight of some length in one CRS may be bowed in another.
double bow_of(double length) {
    constexpr double least_radius = 3.2e6; // that of a parallel at 63 degrees, on a flat map
    return length * length / (8 * least_radius);
}

Point turned(Point way, double angle) {
    return {way.x * std::cos(angle) - way.y * std::sin(angle),
            way.x * std::sin(angle) + way.y * std::cos(angle)};
}

/// A curve as it lies in a line. Directions are in ground metres.
struct FittedCurve {
    double turn = 0; ///< radians to the left
    Point in;
    Point out;
    bool is_followed = true; ///< by the vertices, each of which may be `tolerance` metres off

    FittedCurve(const Curve& curve, const Line& line, double tolerance, const Grid& grid) {
        const CellScale& scale = grid.scale(index_of(line[(curve.first + curve.last) / 2].y));
        const std::vector<std::size_t> vertices = vertices_on(curve, line, grid);
        const std::vector<double> metres = metres_along(curve, line, grid);
        const double length = metres.back();
        const double hand = hand_of(curve, line) * cross(scale.column, scale.row) >= 0 ? 1 : -1;
        const auto ideal = [&](std::size_t at) {
            const Point place =
                along_curve(length, curve.first_radius, curve.last_radius, metres[at]);
            return Point{place.x, hand * place.y};
        };
        const Point end = ideal(vertices.size() - 1);
        const Point chord = scale.metres(line[curve.last] - line[curve.first]);
        const double heading = std::atan2(cross(end, chord), dot(end, chord));
        turn = hand * length * (1 / curve.first_radius + 1 / curve.last_radius) / 2;
        in = turned({1, 0}, heading);
        out = turned(in, turn);

        // Another CRS stretches a curve evenly, where an edit moves a vertex from its neighbours.

        const double stretch =
            most_stretch * std::min(std::abs(turn), 2.0) +
            4 * grid.change_of_scale(index_of(line[curve.first].y), index_of(line[curve.last].y));
        const double sagitta =
            std::min(std::min(curve.first_radius, curve.last_radius) * widest_chord * widest_chord,
                     length * std::abs(turn)) /
            8;
        Point miss;
        for (std::size_t at = 1; at < vertices.size(); ++at) {
            const Point before =
                std::exchange(miss, scale.metres(line[vertices[at]] - line[curve.first]) -
                                        turned(ideal(at), heading));
            const double allowed = 2 * tolerance + sagitta;
            is_followed =
                is_followed &&
                norm(miss - before) <= allowed + stretch * (metres[at] - metres[at - 1]) &&
                norm(miss) <= allowed + stretch * length * std::min(std::abs(turn), 1.0);
        }
    }
};

/// Adds bends from the start of a line to its end.
class LayoutBuilder {
  public:
    LayoutBuilder(const Line& line, double rounding, const Grid& grid)
        : m_line(line), m_grid(grid), m_chainages(Chainage(line, grid).of_vertices()),
          m_tolerance(least_offset + 2 * rounding), m_may_bow(rounding > 0) {}

    /// The corners up to a vertex, at which the next curve starts in a direction, if there is one.
    void add_straight(std::size_t last, std::optional<Point> next_way) {
        const std::vector<std::size_t> corners =
            corners_of(m_line, m_reached, last, m_tolerance, m_grid, m_may_bow);
        for (std::size_t at = 1; at < corners.size(); ++at) {
            const Point way = m_grid.ground_offset(m_line[corners[at - 1]], m_line[corners[at]]);
            m_blur = std::max((m_tolerance + (m_may_bow ? 4 * bow_of(norm(way)) : 0)) / norm(way),
                              at == 1 ? m_blur : 0);
            if (norm(way) > 0) {
                turn_to(way, corners[at - 1], at == 1 ? least_kink + m_blur : 0);
            }
        }
        if (next_way) {
            turn_to(*next_way, last, least_kink + m_blur);
        }
        m_reached = last;
    }

    /// Returns whether the line follows it.
    bool add_curve(const Curve& curve, const Curve* before) {
        const FittedCurve fitted(curve, m_line, m_tolerance, m_grid);
        const double length = m_chainages[curve.last] - m_chainages[curve.first];
        const std::size_t known = m_layout.bends.size();
        const double blur =
            2 * m_tolerance / length + (m_may_bow ? most_stretch * std::abs(fitted.turn) / 2 : 0);
        m_blur += blur;
        add_straight(curve.first, fitted.in);
        const bool goes_on = before != nullptr && before->last == curve.first &&
                             m_layout.bends.size() == known &&
                             m_layout.bends.back().is_left == (fitted.turn > 0) &&
                             !(before->is_arc() && curve.is_arc()) && curve.first_radius < infinity;
        if (!goes_on) {
            m_layout.bends.push_back({.place = {},
                                      .is_left = fitted.turn > 0,
                                      .start = m_chainages[curve.first],
                                      .radius = infinity});
            m_start = {m_line[curve.first], fitted.in};
        }
        Bend& bend = m_layout.bends.back();
        bend.deflection += std::abs(fitted.turn) / radians_a_degree;
        bend.end = m_chainages[curve.last];
        bend.radius = std::min({bend.radius, curve.first_radius, curve.last_radius});
        const int row = index_of(m_line[curve.last].y);
        const double drift = m_grid.change_of_scale(index_of(m_start.first.y), row);
        bend.tolerance = 1e-4 + m_tolerance / (bend.end - bend.start) + 4 * drift;
        const CellScale& scale = m_grid.scale(row);
        const Point chord = scale.metres(m_line[curve.last] - m_start.first);
        bend.place =
            bend.deflection < 179.9
                ? snap_pixel(m_start.first +
                             scale.pixels(m_start.second * (cross(chord, fitted.out) /
                                                            cross(m_start.second, fitted.out))))
                : m_line[(curve.first + curve.last) / 2];
        m_way = fitted.out;
        m_blur = blur + 4 * drift;
        m_reached = curve.last;
        return fitted.is_followed;
    }

    Layout finished() {
        add_straight(m_line.size() - 1, std::nullopt);
        Point from = m_line.front();
        for (const Bend& bend : m_layout.bends) {
            m_layout.legs.push_back(m_grid.distance(std::exchange(from, bend.place), bend.place));
        }
        m_layout.legs.push_back(m_grid.distance(from, m_line.back()));
        return std::move(m_layout);
    }

  private:
    static constexpr double least_offset = 1e-3; // metres
    static constexpr double least_kink = 1e-3;   // radians, between a curve and its straight

    void turn_to(Point way, std::size_t vertex, double least) {
        if (m_way && deflection(*m_way, way) * radians_a_degree > least) {
            m_layout.bends.push_back({m_line[vertex], deflection(*m_way, way),
                                      cross(*m_way, way) > 0, m_chainages[vertex],
                                      m_chainages[vertex]});
        }
        m_way = way;
    }

    const Line& m_line;
    const Grid& m_grid;
    std::vector<double> m_chainages;
    double m_tolerance;
    bool m_may_bow;
    Layout m_layout;
    std::size_t m_reached = 0;
    std::optional<Point> m_way;
    double m_blur = 0;               // radians by which that direction may be off
    std::pair<Point, Point> m_start; // of the last bend, and its direction there
};

} // namespace

int chords_for(double length, double turn) {
    return std::max(index_of(turn / widest_chord * (1 - 1e-9)) + 1, length > 0 ? 2 : 1);
}

Point along_curve(double length, double first_radius, double last_radius, double metres) {
    if (first_radius == last_radius && first_radius < infinity) {
        return Point{std::sin(metres / first_radius), 1 - std::cos(metres / first_radius)} *
               first_radius;
    }
    // By Simpson's rule.
    constexpr int steps = 64;
    const double change = length > 0 ? (1 / last_radius - 1 / first_radius) / length : 0;
    Point sum;
    for (int step = 0; step <= steps; ++step) {
        const double at = metres * step / steps;
        sum = sum + turned({1, 0}, at / first_radius + change * at * at / 2) *
                        (step == 0 || step == steps ? 1
                         : step % 2 == 1            ? 4
                                                    : 2);
    }
    return sum * (metres / (3 * steps));
}

std::vector<std::size_t> vertices_on(const Curve& curve, const Line& line, const Grid& grid) {
    constexpr double least_turn = 1e-6; // radians
    std::vector<std::size_t> vertices{curve.first};
    for (std::size_t at = curve.first + 1; at < curve.last; ++at) {
        const CellScale& scale = grid.scale(index_of(line[at].y));
        const Point before = scale.metres(line[at] - line[at - 1]);
        const Point after = scale.metres(line[at + 1] - line[at]);
        if (std::abs(std::atan2(cross(before, after), dot(before, after))) > least_turn) {
            vertices.push_back(at);
        }
    }
    vertices.push_back(curve.last);
    return vertices;
}

std::vector<double> metres_along(const Curve& curve, const Line& line, const Grid& grid) {
    const std::vector<std::size_t> vertices = vertices_on(curve, line, grid);
    std::vector<double> metres{0};
    for (std::size_t at = 1; at < vertices.size(); ++at) {
        const double share =
            (static_cast<double>(at) - 0.5) / static_cast<double>(vertices.size() - 1);
        const double curvature = std::lerp(1 / curve.first_radius, 1 / curve.last_radius, share);
        const double chord = grid.distance(line[vertices[at - 1]], line[vertices[at]]);
        metres.push_back(metres.back() +
                         2 * std::asin(std::min(chord * curvature / 2, 1.0)) / curvature);
    }
    return metres;
}

double hand_of(const Curve& curve, const Line& line) {
    double area = 0;
    for (std::size_t at = curve.first + 1; at < curve.last; ++at) {
        area += cross(line[at] - line[curve.first], line[at + 1] - line[curve.first]);
    }
    return area;
}

std::optional<Layout> layout_with(const Line& line, std::span<const Curve> curves, double rounding,
                                  const Grid& grid) {
    LayoutBuilder builder(line, rounding, grid);
    for (const Curve& curve : curves) {
        if (curve.last >= line.size() || curve.first >= curve.last ||
            !builder.add_curve(curve, &curve != curves.data() ? &curve - 1 : nullptr)) {
            return std::nullopt;
        }
    }
    return builder.finished();
}

std::vector<std::size_t> corners_of(const Line& line, std::size_t first, std::size_t last,
                                    double tolerance, const Grid& grid, bool may_bow) {
    // The method of Douglas and Peucker.
    std::vector<std::size_t> corners{first};
    for (std::vector<std::size_t> ahead{last}; !ahead.empty();) {
        const Point from = line[corners.back()];
        const CellScale& scale = grid.scale(index_of(from.y));
        std::pair<double, std::size_t> farthest{
            tolerance + (may_bow ? bow_of(scale.length(line[ahead.back()] - from)) : 0), 0};
        for (std::size_t at = corners.back() + 1; at < ahead.back(); ++at) {
            const double offset = distance_to_segment(scale.metres(line[at] - from),
                                                      scale.metres(line[ahead.back()] - from));
            farthest = offset > farthest.first ? std::pair(offset, at) : farthest;
        }
        if (farthest.second > 0) {
            ahead.push_back(farthest.second);
        } else {
            // Of a straight that is parallel to the chord, any vertex may have been the farthest.
            if (const std::size_t count = corners.size();
                count > 1 &&
                distance_to_segment(scale.metres(from - line[corners[count - 2]]),
                                    scale.metres(line[ahead.back()] - line[corners[count - 2]])) <=
                    tolerance / 2) {
                corners.pop_back();
            }
            corners.push_back(ahead.back());
            ahead.pop_back();
        }
    }
    return corners;
}

std::vector<Curve> curves_in(const Layout& layout, const Line& line, const Grid& grid) {
    const std::vector<double> chainages = Chainage(line, grid).of_vertices();
    const auto vertex_at = [&](double chainage) {
        const auto next = std::lower_bound(chainages.begin() + 1, chainages.end() - 1, chainage);
        return static_cast<std::size_t>(next - chainages.begin()) -
               (chainage - next[-1] < *next - chainage ? 1 : 0);
    };
    std::vector<Curve> curves;
    for (const Bend& bend : layout.bends) {
        if (bend.is_arc()) {
            curves.push_back(
                {vertex_at(bend.start), vertex_at(bend.end), bend.radius, bend.radius});
        }
    }
    return curves;
}

std::string text_of(std::span<const Curve> curves) {
    const auto radius = [](double metres) {
        return fmt::format("{:.10g}", metres < infinity ? metres : 0);
    };
    std::string text;
    for (const Curve& curve : curves) {
        text += fmt::format("{}-{}:{}", curve.first, curve.last, radius(curve.first_radius));
        text += curve.is_arc() ? " " : fmt::format("/{} ", radius(curve.last_radius));
    }
    return text + "end";
}

std::vector<Curve> parse_curves(const std::string& text, std::size_t vertices) {
    std::vector<Curve> curves;
    std::istringstream words(text);
    for (std::string word; words >> word && word != "end";) {
        std::istringstream parts(word);
        Curve curve;
        char mark = 0;
        parts >> curve.first >> mark >> curve.last >> mark >> curve.first_radius;
        const bool is_read = !parts.fail();
        if (!(parts >> mark >> curve.last_radius)) {
            curve.last_radius = curve.first_radius;
        }
        if (!is_read || curve.first >= curve.last || curve.last >= vertices ||
            std::min(curve.first_radius, curve.last_radius) < 0 ||
            std::max(curve.first_radius, curve.last_radius) == 0 ||
            (!curves.empty() && curve.first < curves.back().last)) {
            return {};
        }
        for (double* radius : {&curve.first_radius, &curve.last_radius}) {
            *radius = *radius > 0 ? *radius : infinity;
        }
        curves.push_back(curve);
    }
    return text.ends_with("end") ? curves : std::vector<Curve>();
}

} // namespace corridor
