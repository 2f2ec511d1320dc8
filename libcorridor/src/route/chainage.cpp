#include "route/chainage.hpp"

#include "plane/capsule.hpp"
#include "plane/walk.hpp"
#include "route/overlap.hpp"

#include <algorithm>

namespace corridor {

Chainage::Chainage(Line line, Grid grid)
    : m_line(std::move(line)), m_grid(std::move(grid)), m_metres{0} {
    if (m_line.size() == 1) {
        m_line.push_back(m_line.front());
    }
    for (std::size_t vertex = 1; vertex < m_line.size(); ++vertex) {
        m_metres.push_back(m_metres.back() +
                           ground_length({m_line[vertex - 1], m_line[vertex]}, m_grid));
    }
}

Point Chainage::at(double metres) const {
    const auto next = std::upper_bound(m_metres.begin(), m_metres.end(), metres);
    if (next == m_metres.begin() || next == m_metres.end()) {
        return next == m_metres.begin() ? m_line.front() : m_line.back();
    }
    const auto to = m_line.begin() + (next - m_metres.begin());
    return to[-1] + (*to - to[-1]) * ((metres - next[-1]) / (*next - next[-1]));
}

std::vector<Point> Chainage::at(std::span<const double> chainages) const {
    std::vector<Point> places(chainages.size());
    std::transform(chainages.begin(), chainages.end(), places.begin(),
                   [this](double metres) { return at(metres); });
    return places;
}

double Chainage::foot_on(std::size_t vertex, Point place) const {
    const CellScale& scale = m_grid.scale(index_of(place.y));
    const Point along = scale.metres(m_line[vertex] - m_line[vertex - 1]);
    const double squared = dot(along, along);
    const double share =
        squared > 0 ? dot(scale.metres(place - m_line[vertex - 1]), along) / squared : 0;
    return m_metres[vertex - 1] +
           std::clamp(share, 0.0, 1.0) * (m_metres[vertex] - m_metres[vertex - 1]);
}

std::pair<double, std::size_t> Chainage::nearest_segment(Point place) const {
    const CellScale& scale = m_grid.scale(index_of(place.y));
    std::pair<double, std::size_t> best{infinity, 1};
    for (std::size_t vertex = 1; vertex < m_line.size(); ++vertex) {
        const Point from = m_line[vertex - 1];
        best = std::min(best, {distance_to_segment(scale.metres(place - from),
                                                   scale.metres(m_line[vertex] - from)),
                               vertex});
    }
    return best;
}

Point Chainage::nearest_in(const Region& place) const {
    constexpr std::size_t most_tried = 2000;
    const std::size_t stride = place.size() / most_tried + 1;
    std::size_t seen = 0;
    double least = infinity;
    Point best;
    place.for_each_cell(place.bounds(), [&](Cell cell) {
        if (const double distance = seen++ % stride == 0 ? distance_to(centre_of(cell)) : infinity;
            distance < least) {
            least = distance;
            best = centre_of(cell);
        }
    });
    return best;
}

std::vector<double> Chainage::passages(std::span<const Region> vias) const {
    std::vector<double> found;
    for (std::size_t vertex = 1; vertex < m_line.size() && found.size() < vias.size(); ++vertex) {
        walk_segment(m_line[vertex - 1], m_line[vertex], [&](Cell cell, double, double) {
            while (found.size() < vias.size() && vias[found.size()].contains(cell)) {
                found.push_back(foot_on(vertex, centre_of(cell)));
            }
            return true;
        });
    }
    return found;
}

} // namespace corridor
