#include "routing/blocking_line.hpp"

#include "route/overlap.hpp"
#include "route/path.hpp"

namespace corridor {

std::optional<BlockingLine> blocking_line(const CrossingRules& rules,
                                          double CrossingIndex::Terms::*limit, const Line& route,
                                          Point near, const Grid& grid) {
    const Line vertices = vertices_of(route);
    std::optional<BlockingLine> found;
    for (std::size_t at = 1; at < vertices.size(); ++at) {
        const Point from = vertices[at - 1];
        const Point to = vertices[at];
        rules.lines->for_each_along(from, to, [&](const CrossingIndex::Segment& segment) {
            if (!legs_meet(from, to, segment.from, segment.to())) {
                return;
            }
            const Point along = segment.to() - segment.from;
            const double sine = cross(to - from, along);
            const Point place =
                from + (to - from) * (sine != 0 ? cross(segment.from - from, along) / sine : 0);
            const CrossingIndex::Terms& terms = rules.lines->terms()[segment.terms];
            const double to_a_bend =
                std::min(at > 1 ? grid.distance(from, place) : infinity,
                         at + 1 < vertices.size() ? grid.distance(place, to) : infinity);
            const bool is_broken =
                limit == &CrossingIndex::Terms::approach
                    ? to_a_bend < terms.approach
                    : !rules.allows(segment, to - from, grid.scale(index_of(place.y)));
            if (is_broken && (!found || norm(place - near) < norm(found->place - near))) {
                found = {place, &terms};
            }
        });
    }
    return found;
}

} // namespace corridor
