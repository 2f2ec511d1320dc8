#include "route/anchors.hpp"

#include "plane/walk.hpp"
#include "route/path.hpp"

namespace corridor {

Point Anchors::find(Cell cell) const {
    const auto found = m_filter[hash_of(cell)] ? m_points.find(key_of(cell)) : m_points.end();
    return found != m_points.end() ? found->second : centre_of(cell);
}

Line Anchors::line_of(std::span<const Cell> path) const {
    Line line(path.size());
    std::ranges::transform(path, line.begin(), [this](Cell cell) { return place_of(cell); });
    return line;
}

Path Anchors::vertices_of(const Path& path) const {
    if (empty()) {
        return corridor::vertices_of(path);
    }
    Path corners;
    for (const Cell cell : path) {
        if (corners.size() > 1 && runs_straight(offset(corners.end()[-2], corners.back()),
                                                offset(corners.back(), cell))) {
            corners.pop_back();
        }
        corners.push_back(cell);
    }
    return corners;
}

bool Anchors::add(Cell cell, Point place) {
    m_filter.set(hash_of(cell));
    return m_points.emplace(key_of(cell), place).second;
}

void Anchors::move(Cell cell, Point place) {
    m_filter.set(hash_of(cell));
    m_points[key_of(cell)] = place;
}

Path Anchors::add_along(Point from, Point to) {
    constexpr double least_passage = 0.02; // cells; rounding could put a nearer point outside
    const Point along = to - from;
    Path added;
    walk_segment(from, to, [&](Cell cell, double enter, double leave) {
        if ((leave - enter) * norm(along) > least_passage &&
            add(cell, from + along * ((enter + leave) / 2))) {
            added.push_back(cell);
        }
        return true;
    });
    return added;
}

} // namespace corridor
