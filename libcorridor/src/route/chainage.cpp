#include "route/chainage.hpp"

#include "plane/capsule.hpp"
#include "plane/walk.hpp"
#include "route/overlap.hpp"

#include <algorithm>

namespace corridor {

Chainage::Chainage(Line vertices, Grid grid)
    : m_tree(std::move(vertices)), m_grid(std::move(grid)), m_metres{0} {
    for (std::size_t vertex = 1; vertex < line().size(); ++vertex) {
        m_metres.push_back(m_metres.back() +
                           ground_length({line()[vertex - 1], line()[vertex]}, m_grid));
    }
}

Point Chainage::at(double metres) const {
    const auto next = std::upper_bound(m_metres.begin(), m_metres.end(), metres);
    if (next == m_metres.begin() || next == m_metres.end()) {
        return next == m_metres.begin() ? line().front() : line().back();
    }
    const auto to = line().begin() + (next - m_metres.begin());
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
    const Point along = scale.metres(line()[vertex] - line()[vertex - 1]);
    const double squared = dot(along, along);
    const double share =
        squared > 0 ? dot(scale.metres(place - line()[vertex - 1]), along) / squared : 0;
    return m_metres[vertex - 1] +
           std::clamp(share, 0.0, 1.0) * (m_metres[vertex] - m_metres[vertex - 1]);
}

std::pair<double, std::size_t> Chainage::nearest_segment(Point place) const {
    const auto [distance, start] = m_tree.nearest(place, m_grid.scale(index_of(place.y)));
    return {distance, start + 1};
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
    for (std::size_t vertex = 1; vertex < line().size() && found.size() < vias.size(); ++vertex) {
        walk_segment(line()[vertex - 1], line()[vertex], [&](Cell cell, double, double) {
            while (found.size() < vias.size() && vias[found.size()].contains(cell)) {
                found.push_back(foot_on(vertex, centre_of(cell)));
            }
            return true;
        });
    }
    return found;
}

} // namespace corridor
