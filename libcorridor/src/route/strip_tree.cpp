#include "route/strip_tree.hpp"

#include <bit>

namespace corridor {

StripTree::StripTree(Line line) : m_line(std::move(line)) {
    if (m_line.size() == 1) {
        m_line.push_back(m_line.front());
    }
    m_half_widths.resize(2 * std::bit_ceil(m_line.size() / Part::most_in_a_leaf + 1));
    measure(whole());
}

double StripTree::measure(const Part& part) { // NOLINT(misc-no-recursion)
    const auto off_chord = [&](std::size_t vertex) {
        return distance_to_segment(m_line[vertex] - m_line[part.first],
                                   m_line[part.end] - m_line[part.first]);
    };
    double half_width = 0;
    if (part.is_leaf()) {
        for (std::size_t vertex = part.first + 1; vertex < part.end; ++vertex) {
            half_width = std::max(half_width, off_chord(vertex));
        }
    } else {
        half_width = off_chord(part.first_half().end) +
                     std::max(measure(part.first_half()), measure(part.second_half()));
    }
    return m_half_widths[part.node] = half_width;
}

double StripTree::least_distance(const Part& part, Point place, const CellScale& scale) const {
    constexpr double rounding = 1e-9;
    const Point from = m_line[part.first];
    const double most_metres_a_cell =
        std::sqrt(dot(scale.column, scale.column) + dot(scale.row, scale.row));
    return distance_to_segment(scale.metres(place - from), scale.metres(m_line[part.end] - from)) *
               (1 - rounding) -
           (m_half_widths[part.node] + rounding) * most_metres_a_cell;
}

// NOLINTNEXTLINE(misc-no-recursion)
void StripTree::lower_nearest(const Part& part, Point place, const CellScale& scale,
                              std::pair<double, std::size_t>& best) const {
    if (part.is_leaf()) {
        for (std::size_t at = part.first; at < part.end; ++at) {
            best = std::min(best, {distance_to_segment(scale.metres(place - m_line[at]),
                                                       scale.metres(m_line[at + 1] - m_line[at])),
                                   at});
        }
        return;
    }
    std::pair nearer{least_distance(part.first_half(), place, scale), part.first_half()};
    std::pair farther{least_distance(part.second_half(), place, scale), part.second_half()};
    if (farther.first < nearer.first) {
        std::swap(nearer, farther);
    }
    for (const auto& [distance, half] : {nearer, farther}) {
        if (distance <= best.first) {
            lower_nearest(half, place, scale, best);
        }
    }
}

std::pair<double, std::size_t> StripTree::nearest(Point place, const CellScale& scale) const {
    std::pair<double, std::size_t> best{infinity, 0};
    lower_nearest(whole(), place, scale, best);
    return best;
}

} // namespace corridor
