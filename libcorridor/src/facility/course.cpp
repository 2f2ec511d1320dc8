#include "facility/course.hpp"

#include "route/path.hpp"

namespace corridor {
namespace {

Point end_of_corner(const Course::Corner& corner) {
    return corner.arc.tangent() > 0 ? corner.arc.last() : corner.place;
}

Line chords_of(const Course::Corner& corner, bool is_fine) {
    return is_fine && corner.arc.tangent() > 0
               ? corner.arc.line(chords_for(corner.end - corner.start, corner.angle))
               : corner.arc.line();
}

} // namespace

bool Course::measure(std::size_t first, std::size_t end, const Grid& grid) {
    const double old_end = end < corners.size() ? corners[end - 1].end : 0;
    for (std::size_t at = first; at < end; ++at) {
        Corner& corner = corners[at];
        const bool is_inner = at > 0 && at + 1 < corners.size();
        corner.leg = at > 0 ? grid.distance(corners[at - 1].place, corner.place) : 0;
        corner.arc = is_inner && corner.radius > 0 ? Arc(corners[at - 1].place, corner.place,
                                                         corners[at + 1].place, corner.radius, grid)
                                                   : Arc();
        const CellScale& scale = grid.scale(index_of(corner.place.y));
        corner.angle = !is_inner ? 0
                       : corner.arc.tangent() > 0
                           ? corner.arc.angle()
                           : deflection(scale.metres(corner.place - corners[at - 1].place),
                                        scale.metres(corners[at + 1].place - corner.place)) *
                                 radians_a_degree;
        const double straight =
            at > 0 ? corner.leg * (1 - corners[at - 1].arc.share_out() - corner.arc.share_in()) : 0;
        if (at > 0 && !(straight > 0)) {
            return false;
        }
        corner.start = at > 0 ? corners[at - 1].end + straight : 0;
        corner.end =
            corner.start + (corner.arc.tangent() > 0 ? corner.arc.radius() * corner.angle : 0);
    }
    const double shift = corners[end - 1].end - old_end;
    for (std::size_t at = end; at < corners.size(); ++at) {
        corners[at].start += shift;
        corners[at].end += shift;
    }
    return true;
}

void Course::sample(double from, double step, std::span<Pose> poses) const {
    auto corner = std::min(
        std::ranges::lower_bound(corners.begin() + 1, corners.end(), from, {}, &Corner::end),
        corners.end() - 1);
    for (std::size_t index = 0; index < poses.size(); ++index) {
        const double chainage = from + step * static_cast<double>(index);
        while (chainage > corner->end && corner + 1 != corners.end()) {
            ++corner;
        }
        if (chainage > corner->start && corner->end > corner->start) {
            std::tie(poses[index].place, poses[index].onward) = corner->arc.at(
                corner->angle * (chainage - corner->start) / (corner->end - corner->start));
        } else {
            const Point onward = (corner->place - corner[-1].place) * (1 / corner->leg);
            poses[index] = {corner->place - onward * (corner->start - chainage +
                                                      corner->arc.share_in() * corner->leg),
                            onward};
        }
    }
}

Leg Course::straight_before(std::size_t corner) const {
    const Corner& own = corners[corner];
    return {end_of_corner(corners[corner - 1]), own.arc.tangent() > 0 ? own.arc.first() : own.place,
            corner > 1, corner + 1 < corners.size()};
}

void Course::pieces_at(std::size_t corner, bool is_fine, std::vector<Leg>& pieces) const {
    const Line arc = chords_of(corners[corner], is_fine);
    pieces.assign(1, straight_before(corner));
    for (std::size_t at = 1; at < arc.size(); ++at) {
        pieces.push_back({arc[at - 1], arc[at], true, true, true});
    }
}

Route Course::route() const {
    Route route{.line = {}, .alignment = Alignment()};
    for (const Corner& corner : corners) {
        const Line arc = chords_of(corner, true);
        route.alignment->points.push_back({corner.place, arc.empty() ? 0 : corner.radius});
        if (arc.empty()) {
            route.line.push_back(corner.place);
        } else {
            route.curves.push_back({route.line.size(), route.line.size() + arc.size() - 1,
                                    corner.arc.radius(), corner.arc.radius()});
            route.line.insert(route.line.end(), arc.begin(), arc.end());
        }
    }
    route.is_polygonal = route.curves.empty();
    return route;
}

} // namespace corridor
