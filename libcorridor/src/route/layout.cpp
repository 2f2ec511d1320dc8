#include "route/layout.hpp"

#include "route/overlap.hpp"

#include <functional>
#include <optional>
#include <utility>

namespace corridor {
namespace {

constexpr double widest_arc_step = 12 * radians_a_degree;
constexpr double widest_curve_step = 5.01 * radians_a_degree;
constexpr double unevenness = 0.02; // of curvature, within one arc

/// Where two like arcs turn opposite ways, their common vertex runs straight on, and still counts.
Line vertices_with_reversals(const Line& line) {
    const auto is_reversal = [&](std::size_t at) {
        const std::array ways{line[at - 1] - line[at - 2], line[at] - line[at - 1],
                              line[at + 1] - line[at], line[at + 2] - line[at + 1]};
        const auto is_even = [](Point a, Point b) {
            return std::abs(norm(a) / norm(b) - 1) < unevenness &&
                   std::abs(cross(a, b)) > 1e-4 * dot(a, b);
        };
        return cross(ways[0], ways[1]) * cross(ways[2], ways[3]) < 0 && is_even(ways[0], ways[1]) &&
               is_even(ways[2], ways[3]);
    };
    Line vertices;
    for (std::size_t first = 0, at = 0; at < line.size(); ++at) {
        if (at + 1 == line.size() || (at > 1 && at + 2 < line.size() && is_reversal(at))) {
            const Line part = vertices_of(Line(&line[std::exchange(first, at)], &line[at] + 1));
            vertices.insert(vertices.end(), part.begin() + (vertices.empty() ? 0 : 1), part.end());
        }
    }
    return vertices;
}

class Survey {
  public:
    Survey(const Line& line, const Grid& grid)
        : m_grid(grid), m_may_curve(!std::all_of(line.begin(), line.end(), is_centre)),
          m_vertices(m_may_curve ? vertices_with_reversals(line) : vertices_of(line)),
          m_turns(m_vertices.size()), m_lengths(m_vertices.size()) {
        for (std::size_t at = 1; at < size(); ++at) {
            m_lengths[at] = ground_length({m_vertices[at - 1], m_vertices[at]}, grid);
            if (at + 1 < size()) {
                m_turns[at] = turn_at(at - 1, at, at + 1);
            }
        }
    }

    /// If each vertex may be `rounding` metres off.
    Layout recognised(double rounding) const {
        // An arc begins where the curvature changes, so none does inside a long, even curve that is
        // no arc. To try each of its vertices would take time by the square of their number.
        constexpr std::size_t long_curve = 64; // vertices
        std::size_t next_start = 0;
        return layout([&](std::size_t at, bool is_arc_end) -> std::optional<std::size_t> {
            if (at < next_start) {
                return std::nullopt;
            }
            const EvenRun curve = curve_from(at, is_arc_end, rounding);
            if (!curve.is_arc && curve.last > at + long_curve) {
                next_start = curve.last - 2;
            }
            return curve.is_arc ? std::optional(curve.last) : std::nullopt;
        });
    }

    Layout with_arcs(std::span<const Line> arcs) const {
        return layout([&](std::size_t at, bool) -> std::optional<std::size_t> {
            if (arcs.empty() || m_vertices[at] != arcs.front().front()) {
                return std::nullopt;
            }
            return std::min(at + std::exchange(arcs, arcs.subspan(1)).front().size(), size()) - 1;
        });
    }

  private:
    /// `end_of_arc` gives the last vertex of the arc that starts at a vertex, if one does.
    Layout layout(const std::function<std::optional<std::size_t>(std::size_t at, bool is_arc_end)>&
                      end_of_arc) const {
        Layout found;
        double chainage = 0;
        double leg = 0;
        bool is_arc_end = false;
        for (std::size_t at = 0; at + 1 < size();) {
            const std::optional<std::size_t> last = end_of_arc(at, is_arc_end);
            if (last) {
                Bend& bend = found.bends.emplace_back(arc(at, *last));
                const double tangent =
                    bend.radius *
                    (has_apex(bend) ? std::tan(bend.deflection * radians_a_degree / 2) : 1);
                found.legs.push_back(std::exchange(leg, tangent) + tangent);
                for (bend.start = chainage; at < *last; ++at) {
                    chainage += m_lengths[at + 1];
                }
                bend.end = chainage;
            } else {
                if (at > 0 && !is_arc_end && !runs_straight_on(at)) {
                    Bend& bend = found.bends.emplace_back(corner(at));
                    bend.start = bend.end = chainage;
                    found.legs.push_back(std::exchange(leg, 0));
                }
                chainage += m_lengths[++at];
                leg += m_lengths[at];
            }
            is_arc_end = last.has_value();
        }
        found.legs.push_back(leg);
        return found;
    }

    std::size_t size() const { return m_vertices.size(); }
    const CellScale& scale(std::size_t at) const {
        return m_grid.scale(index_of(m_vertices[at].y));
    }
    Point metres(std::size_t from, std::size_t to, std::size_t at) const {
        return scale(at).metres(m_vertices[to] - m_vertices[from]);
    }

    double turn_at(std::size_t from, std::size_t at, std::size_t to) const {
        const Point before = metres(from, at, at);
        const Point after = metres(at, to, at);
        return std::atan2(cross(before, after), dot(before, after));
    }

    /// Of the circle through three vertices; it is above zero to the left.
    double curvature(std::size_t from, std::size_t at, std::size_t to) const {
        return 2 * std::sin(turn_at(from, at, to)) / norm(metres(from, to, at));
    }

    /// How far a vertex's turn is from what a circle would give it, in radians. At its end an arc
    /// turns by half a step, and by half of another's if one begins there.
    double misfit(std::size_t at, std::size_t first, std::size_t last, double of_circle,
                  bool may_adjoin) const {
        if (at == 0 || at + 1 == size()) {
            return 0;
        }
        const double rest =
            m_turns[at] -
            of_circle * ((at > first ? m_lengths[at] : 0) + (at < last ? m_lengths[at + 1] : 0)) /
                2;
        const double beyond = at == first ? m_turns[at - 1] : at == last ? m_turns[at + 1] : 0;
        return std::min(std::abs(rest), std::abs(rest - (may_adjoin ? beyond / 2 : 0)));
    }

    /// Vertices of even curvature. They are an arc if they are tangent to what is on either side.
    struct EvenRun {
        std::size_t last = 0;
        bool is_arc = false;
    };

    EvenRun curve_from(std::size_t first, bool is_arc_end, double rounding) const {
        if (!m_may_curve || first + 2 >= size() || std::abs(m_turns[first + 1]) > widest_arc_step ||
            runs_straight_on(first + 1)) {
            return {};
        }
        const auto blur = [&](std::size_t at) {
            return at == 0 || at + 1 == size()
                       ? 0
                       : 2 * rounding * (1 / m_lengths[at] + 1 / m_lengths[at + 1]);
        };
        const auto step_of = [&](std::size_t at) {
            return (m_lengths[at] + m_lengths[at + 1]) / 2;
        };
        double turned = m_turns[first + 1];
        double length = step_of(first + 1);
        std::size_t last = first + 2;
        for (; last + 1 < size() && std::abs(m_turns[last]) <= widest_arc_step; ++last) {
            const double expected = turned / length * step_of(last);
            if (std::abs(m_turns[last] - expected) >
                std::min(unevenness * std::abs(expected) + blur(last), std::abs(expected) / 3)) {
                break;
            }
            turned += m_turns[last];
            length += step_of(last);
        }
        const auto is_tangent = [&](std::size_t end, double chord, bool may_adjoin) {
            const double half_step = std::abs(turned / length) * chord / 2;
            return misfit(end, first, last, turned / length, may_adjoin) <=
                   std::min(unevenness * half_step + blur(end), 0.6 * half_step);
        };
        const bool is_whole_line = first == 0 && last + 1 == size();
        return {last, is_tangent(first, m_lengths[first + 1], is_arc_end) &&
                          is_tangent(last, m_lengths[last], true) && (!is_whole_line || last > 3)};
    }

    /// Without its chainages.
    Bend arc(std::size_t first, std::size_t last) const {
        const std::size_t middle = (first + last) / 2;
        const double of_circle = curvature(first, middle, last);
        const double radius = 1 / std::abs(of_circle);
        double angle = 0;
        double astray = 0; // metres, by which its vertices miss the circle
        for (std::size_t at = first + 1; at <= last; ++at) {
            angle += 2 * std::asin(std::min(m_lengths[at] / (2 * radius), 1.0));
            for (const std::size_t end : {at - 1, at}) {
                const double rest =
                    misfit(end, first, last,
                           of_circle * (1 + std::pow(m_lengths[at] / radius, 2) / 24), true);
                astray = std::max(astray, std::min(rest * m_lengths[at], 0.02));
            }
        }
        const double sagitta = radius * (1 - std::cos(angle / 2));
        const int row = index_of(m_vertices[middle].y);
        const int rows = index_of(norm(m_vertices[last] - m_vertices[first])) + 1;
        Bend bend{m_vertices[middle],
                  angle / radians_a_degree,
                  of_circle > 0,
                  0,
                  0,
                  radius,
                  1e-5 + std::min(1.5 * astray / sagitta, 0.3) +
                      4 * m_grid.change_of_scale(row - rows / 2 - 1, row + rows / 2 + 1)};
        if (has_apex(bend)) {
            const Point chord = metres(first, last, middle);
            bend.place = (m_vertices[first] + m_vertices[last]) * 0.5 +
                         scale(middle).pixels(Point{chord.y, -chord.x} *
                                              (std::tan(angle / 2) / (bend.is_left ? 2 : -2)));
        }
        return bend;
    }

    Bend corner(std::size_t at) const {
        const auto is_gentle = [this](std::size_t index) {
            return m_turns[index] != 0 && std::abs(m_turns[index]) <= widest_curve_step;
        };
        const bool is_smooth =
            m_may_curve && is_gentle(at) && (is_gentle(at - 1) || is_gentle(at + 1));
        return {m_vertices[at],
                std::abs(m_turns[at] * 180 / std::numbers::pi),
                m_turns[at] > 0,
                0,
                0,
                is_smooth ? 1 / std::abs(curvature(at - 1, at, at + 1)) : 0};
    }

    /// Rounding leaves a trace of a turn at a cell's centre on the straight between two arcs.
    bool runs_straight_on(std::size_t at) const {
        return m_may_curve && std::abs(m_turns[at]) < (is_centre(m_vertices[at]) ? 1e-7 : 1e-9);
    }

    /// Whether the legs of an arc meet anywhere near it.
    static bool has_apex(const Bend& arc) { return arc.deflection < 179.9; }

    const Grid& m_grid;
    bool m_may_curve; // a line through cell centres is made of corners, however even they are
    Line m_vertices;
    std::vector<double> m_turns;   // radians to the left
    std::vector<double> m_lengths; // of the segment that ends at each vertex
};

} // namespace

Layout::Layout(const Line& line, const Grid& grid, double rounding) {
    const Survey survey(line, grid);
    *this = survey.recognised(0);
    if (std::any_of(bends.begin(), bends.end(),
                    [](const Bend& bend) { return !bend.is_arc() && bend.radius > 0; })) {
        // Seven decimals of a degree, as GeoJSON has, are a centimetre. A freehand line stays as it
        // is, even if a few of its vertices then pass for an arc.
        if (Layout rounded = survey.recognised(0.01); 5 * rounded.bends.size() < 4 * bends.size()) {
            *this = std::move(rounded);
        }
    }
    if (Layout rounded = rounding > 0 ? survey.recognised(rounding) : Layout();
        !rounded.bends.empty() && rounded.bends.size() < bends.size() &&
        std::ranges::all_of(rounded.bends, &Bend::is_arc)) {
        *this = std::move(rounded);
    }
}

Layout::Layout(const Line& line, const Grid& grid, std::span<const Line> arcs)
    : Layout(Survey(line, grid).with_arcs(arcs)) {}

Path vertex_cells(const Line& line, const Grid& grid) {
    Path path{cell_at(line.front())};
    for (const Bend& bend : Layout(line, grid).bends) {
        path.push_back(cell_at(bend.place));
    }
    path.push_back(cell_at(line.back()));
    path.erase(std::unique(path.begin(), path.end()), path.end());
    return path;
}

} // namespace corridor
