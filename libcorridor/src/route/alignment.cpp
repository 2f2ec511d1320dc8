#include "route/alignment.hpp"

#include "route/arc.hpp"

namespace corridor {
namespace {

/// Empty where the point has no arc.
Line arc_at(const Alignment& alignment, std::size_t at, const Grid& grid) {
    const auto& points = alignment.points;
    return points[at].radius > 0 ? Arc(points[at - 1].place, points[at].place, points[at + 1].place,
                                       points[at].radius, grid)
                                       .line()
                                 : Line();
}

} // namespace

Alignment Alignment::through(const Line& places, double radius) {
    Alignment alignment;
    for (std::size_t at = 0; at < places.size(); ++at) {
        alignment.points.push_back({places[at], at > 0 && at + 1 < places.size() ? radius : 0});
    }
    return alignment;
}

Line Alignment::line(const Grid& grid) const {
    Line all;
    for (std::size_t at = 0; at < points.size(); ++at) {
        const Line arc = arc_at(*this, at, grid);
        all.insert(all.end(), arc.begin(), arc.end());
        if (arc.empty()) {
            all.push_back(points[at].place);
        }
    }
    return all;
}

Layout Alignment::layout(const Grid& grid) const {
    std::vector<Line> arcs;
    for (std::size_t at = 0; at < points.size(); ++at) {
        if (Line arc = arc_at(*this, at, grid); !arc.empty()) {
            arcs.push_back(std::move(arc));
        }
    }
    return {line(grid), grid, arcs};
}

} // namespace corridor
