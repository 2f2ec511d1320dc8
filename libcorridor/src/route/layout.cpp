#include "route/layout.hpp"

#include "route/overlap.hpp"

#include <optional>
#include <utility>

namespace corridor {
namespace {

constexpr double widest_arc_step = 12 * radians_a_degree;
constexpr double widest_curve_step = 5.01 * radians_a_degree;
constexpr double unevenness = 0.02; // of curvature, within one arc

class Survey {
  public:
    Survey(const Line& line, const Grid& grid)
        : m_grid(grid), m_vertices(vertices_of(line)), m_turns(m_vertices.size()),
          m_lengths(m_vertices.size()),
          m_may_curve(!std::all_of(line.begin(), line.end(), is_centre)) {
        for (std::size_t at = 1; at < size(); ++at) {
            m_lengths[at] = ground_length({m_vertices[at - 1], m_vertices[at]}, grid);
            if (at + 1 < size()) {
                const Point before = metres(at - 1, at, at);
                const Point after = metres(at, at + 1, at);
                m_turns[at] = std::atan2(cross(before, after), dot(before, after));
            }
        }
    }

    std::size_t size() const { return m_vertices.size(); }
    /// Of the segment that ends at a vertex.
    double length(std::size_t at) const { return m_lengths[at]; }
    Point vertex(std::size_t at) const { return m_vertices[at]; }

    /// The last vertex of the arc that starts at `first`, if one does.
    std::optional<std::size_t> arc_from(std::size_t first) const {
        if (!m_may_curve || first + 2 >= size() || std::abs(m_turns[first + 1]) > widest_arc_step) {
            return std::nullopt;
        }
        const double usual = curvature(first + 1);
        std::size_t last = first + 2;
        while (last + 1 < size() && std::abs(m_turns[last]) <= widest_arc_step &&
               std::abs(curvature(last) / usual - 1) <= unevenness) {
            ++last;
        }
        const bool is_whole_line = first == 0 && last + 1 == size();
        return is_tangent(first, first - 1, usual * m_lengths[first + 1] / 2) &&
                       is_tangent(last, last + 1, usual * m_lengths[last] / 2) &&
                       (!is_whole_line || last > 3)
                   ? std::optional(last)
                   : std::nullopt;
    }

    /// Without its chainages.
    Bend arc(std::size_t first, std::size_t last) const {
        double radius = 0;
        double angle = 0;
        for (std::size_t at = first + 1; at < last; ++at) {
            radius += circumradius(at) / static_cast<double>(last - first - 1);
            angle += std::abs(m_turns[at]);
        }
        for (const double chord : {m_lengths[first + 1], m_lengths[last]}) {
            angle += std::asin(std::min(chord / (2 * radius), 1.0));
        }
        const bool is_left = m_turns[first + 1] > 0;
        const std::size_t middle = (first + last) / 2;
        Bend bend{m_vertices[middle], angle / radians_a_degree, is_left, 0, 0, radius};
        if (has_apex(bend)) {
            const Point chord = metres(first, last, middle);
            bend.place = (m_vertices[first] + m_vertices[last]) * 0.5 +
                         scale(middle).pixels(Point{chord.y, -chord.x} *
                                              (std::tan(angle / 2) / (is_left ? 2 : -2)));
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
                is_smooth ? circumradius(at) : 0};
    }

    /// Rounding leaves a trace of a turn at a cell's centre on the straight between two arcs.
    bool runs_straight_on(std::size_t at) const {
        return m_may_curve && is_centre(m_vertices[at]) && std::abs(m_turns[at]) < 1e-7;
    }

    /// Whether the legs of an arc meet anywhere near it.
    static bool has_apex(const Bend& arc) { return arc.deflection < 179.9; }

  private:
    const CellScale& scale(std::size_t at) const {
        return m_grid.scale(index_of(m_vertices[at].y));
    }
    Point metres(std::size_t from, std::size_t to, std::size_t at) const {
        return scale(at).metres(m_vertices[to] - m_vertices[from]);
    }
    double curvature(std::size_t at) const {
        return 2 * m_turns[at] / (m_lengths[at] + m_lengths[at + 1]);
    }
    double circumradius(std::size_t at) const {
        return norm(metres(at - 1, at + 1, at)) / (2 * std::abs(std::sin(m_turns[at])));
    }

    /// At its end an arc turns by half a step, and by half of another's if one begins there.
    bool is_tangent(std::size_t end, std::size_t beyond, double half_step) const {
        if (end == 0 || end + 1 == size()) {
            return true;
        }
        const double rest = m_turns[end] - half_step;
        return std::min(std::abs(rest), std::abs(rest - m_turns[beyond] / 2)) <=
               unevenness * std::abs(half_step);
    }

    const Grid& m_grid;
    Line m_vertices;
    std::vector<double> m_turns; // radians to the left
    std::vector<double> m_lengths;
    bool m_may_curve; // a line through cell centres is made of corners, however even they are
};

} // namespace

Layout::Layout(const Line& line, const Grid& grid) {
    const Survey survey(line, grid);
    double chainage = 0;
    double leg = 0;
    bool is_arc_end = false;
    for (std::size_t at = 0; at + 1 < survey.size();) {
        const std::optional<std::size_t> last = survey.arc_from(at);
        if (last) {
            Bend& arc = bends.emplace_back(survey.arc(at, *last));
            const double tangent =
                arc.radius *
                (Survey::has_apex(arc) ? std::tan(arc.deflection * radians_a_degree / 2) : 1);
            legs.push_back(std::exchange(leg, tangent) + tangent);
            for (arc.start = chainage; at < *last; ++at) {
                chainage += survey.length(at + 1);
                doubt = std::max(
                    doubt, 1e-5 + 4 * grid.change_of_scale(index_of(arc.place.y),
                                                           index_of(survey.vertex(at).y) - 1));
            }
            arc.end = chainage;
        } else {

            if (at > 0 && !is_arc_end && !survey.runs_straight_on(at)) {
                Bend& corner = bends.emplace_back(survey.corner(at));
                corner.start = corner.end = chainage;
                legs.push_back(std::exchange(leg, 0));
            }
            chainage += survey.length(++at);
            leg += survey.length(at);
        }
        is_arc_end = last.has_value();
    }
    legs.push_back(leg);
}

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
