#include "facility/search/course_problem.hpp"

#include "plane/walk.hpp"
#include "route/chainage.hpp"
#include "route/overlap.hpp"
#include "route/path.hpp"
#include "search/model/change.hpp"

namespace corridor {
namespace {

constexpr double least_breach = 1;     // metres, for any limit that is broken at all
constexpr double least_straight = 0.1; // metres, so that arcs stay apart in any file
constexpr double gentlest_bend = 0.2;  // degrees
constexpr double sharpest_bend = 175;

double shortfall_of(double missing) { return missing > 0 ? least_breach + missing : 0; }

double deflection_at(const Course& course, std::size_t at, const Grid& grid) {
    const CellScale& scale = grid.scale(index_of(course.corners[at].place.y));
    return deflection(scale.metres(course.corners[at].place - course.corners[at - 1].place),
                      scale.metres(course.corners[at + 1].place - course.corners[at].place));
}

/// The metres of a barred piece that are at fault; all of it, if its cells are open.
double barred_metres(const Leg& piece, const Objective& plain) {
    const double length = plain.grid().distance(piece.from, piece.to);
    double share = 0;
    walk_segment(piece.from, piece.to, [&](Cell cell, double enter, double leave) {
        share += plain.surface().passable(cell) ? 0 : leave - enter;
        return true;
    });
    return least_breach + length * (share > 0 ? share : 0.2);
}

} // namespace

bool CourseProblem::fit(Course& course, std::size_t first, std::size_t end) const {
    std::vector<Course::Corner>& corners = course.corners;
    const double least = least_radius();
    const auto is_inner = [&](std::size_t at) { return at > 0 && at + 1 < corners.size(); };
    // The tangent of a corner, for each metre of its radius.
    const auto tangent_share = [&](std::size_t at) {
        return is_inner(at) ? std::tan(deflection_at(course, at, grid()) * radians_a_degree / 2)
                            : 0;
    };
    for (std::size_t at = first; at < end; ++at) {
        const double degrees = is_inner(at) ? deflection_at(course, at, grid()) : gentlest_bend;
        if (!(degrees <= sharpest_bend) || (degrees < gentlest_bend && !corners[at].is_pinned)) {
            return false;
        }
        corners[at].radius = is_inner(at) && least > 0 ? std::max(corners[at].radius, least) : 0;
    }
    double before = first > 0 ? tangent_share(first - 1) : 0;
    for (std::size_t at = std::max<std::size_t>(first, 1);
         at < std::min(end + 1, corners.size()) && least > 0; ++at) {
        const std::array<double, 2> shares{std::exchange(before, tangent_share(at)), before};
        const double leg = grid().distance(corners[at - 1].place, corners[at].place) *
                           (grid().has_one_scale() ? 1 : 0.998);
        const double straight =
            std::max(is_inner(at - 1) && is_inner(at) ? design().min_tangent * (1 + 1e-4) : 0,
                     least_straight);
        double room = leg - std::min(straight, 0.9 * leg);
        double wanted = 0;
        double needed = 0;
        const auto is_free = [&](std::size_t side) {
            return at - 1 + side >= first && at - 1 + side < end;
        };
        for (std::size_t side = 0; side < 2; ++side) {
            const double radius = corners[at - 1 + side].radius;
            room -= is_free(side) ? 0 : radius * shares[side];
            wanted += is_free(side) ? radius * shares[side] : 0;
            needed += is_free(side) ? std::min(radius, least) * shares[side] : 0;
        }
        for (std::size_t side = 0; side < 2 && wanted > room + 1e-6; ++side) {
            double& radius = corners[at - 1 + side].radius;
            const double floor = std::min(radius, least);
            radius = !is_free(side)  ? radius
                     : needed < room ? std::lerp(floor, radius, (room - needed) / (wanted - needed))
                                     : floor * room / needed;
            if (is_free(side) && is_inner(at - 1 + side) && !(radius > 0)) {
                return false;
            }
        }
    }
    return course.measure(first, std::min(end + 1, corners.size()), grid());
}

Score CourseProblem::score_of(const Course& course, std::size_t corner, bool is_fine,
                              std::vector<Leg>& pieces) const {
    constexpr double metres_a_degree = 3; // of breach
    const Course::Corner& own = course.corners[corner];
    const Course::Corner& before = course.corners[corner - 1];
    const bool is_last = corner + 1 == course.corners.size();
    const Design& limits = design();
    Score score;
    course.pieces_at(corner, is_fine, pieces);
    for (const Leg& piece : pieces) {
        const double cost =
            is_fine ? plain.leg(piece)
                    : plain.with_terms(
                          piece,
                          ground->integral({&piece, 1}, plain.settings().pricing.corners, grid()));
        score += cost < infinity ? Score{cost}
                                 : Score{typical_cost * grid().distance(piece.from, piece.to),
                                         barred_metres(piece, plain)};
        // What its facility spares it must have been charged first.
        if (cost == infinity && traits().spares_crossings && limits.crossings.lines) {
            for (const auto& [place, charge] : limits.crossings.charges(piece)) {
                score.cost += charge;
            }
        }
    }
    score.breach += shortfall_of(shortest_leg() * (1 + 1e-6) - own.leg);
    if (!is_last && own.angle > 1e-9) {
        const double degrees = own.angle / radians_a_degree;
        const double sharpest = sharpest_turn() * (1 - 1e-6);
        score.cost += bend_cost.classes()[bend_cost.class_of(std::min(degrees, sharpest))].cost;
        score.breach += shortfall_of((degrees - sharpest) * metres_a_degree) +
                        shortfall_of((least_radius() * (1 - 1e-9) - own.radius) * own.angle);
        score.breach += corner > 1 && before.angle > 1e-9
                            ? shortfall_of(limits.min_tangent - (own.start - before.end))
                            : 0;
    }
    for (const auto& [bearing, end] :
         {std::pair{corner == 1 ? limits.from_bearing : std::nullopt, before.place},
          {is_last ? limits.to_bearing : std::nullopt, own.place}}) {
        if (bearing) {
            const double off = std::abs(std::remainder(
                grid().bearing_of(own.place - before.place, index_of(end.y)) - *bearing, 360));
            score.breach += shortfall_of((off - bearing_tolerance / 2) * metres_a_degree);
        }
    }
    return score;
}

double CourseProblem::change_at(const Course& course, std::size_t corner) const {
    if (!agreed) {
        return 0;
    }
    const Course::Corner& own = course.corners[corner];
    const bool keeps_arc =
        std::ranges::any_of(agreed->course.corners, [&](const Course::Corner& old) {
            return old.place == own.place &&
                   std::abs(old.arc.tangent() - own.arc.tangent()) < 1e-4 &&
                   (own.arc.tangent() == 0 || norm(old.arc.last() - own.arc.last()) < 1e-5) &&
                   std::abs(old.angle - own.angle) < 1e-7;
        });
    return agreed->straights->leg(course.straight_before(corner)) +
           (keeps_arc ? 0 : agreed->per_metre * (own.end - own.start));
}

double CourseProblem::via_breach(const Course& course) const {
    double breach = 0;
    std::size_t reached = 1; // the corner at which the last was passed
    double beyond = 0;       // and how far along its pieces
    std::vector<Leg> pieces;
    for (const Stop& stop : std::span(stops).subspan(1, stops.size() - 2)) {
        if (stop.is_pin) {
            continue;
        }
        const Window bounds = stop.cells.bounds();
        const Point middle =
            (as_point(bounds.origin()) + as_point({bounds.right, bounds.bottom})) * 0.5;
        const double extent = norm(middle - as_point(bounds.origin()));
        std::tuple<double, std::size_t, double> nearest{infinity, reached, beyond};
        for (std::size_t corner = reached;
             corner < course.corners.size() && std::get<0>(nearest) > 0; ++corner) {
            const Point from = course.corners[corner - 1].place;
            const Course::Corner& own = course.corners[corner];
            const double bulge = own.arc.share_in() * norm(own.place - from);
            if (distance_to_segment(middle - from, own.place - from) - bulge - extent >
                std::min(std::get<0>(nearest), 1e9)) {
                continue;
            }
            course.pieces_at(corner, true, pieces);
            for (auto index = static_cast<std::size_t>(corner == reached ? beyond : 0);
                 index < pieces.size() && std::get<0>(nearest) > 0; ++index) {
                const Leg& piece = pieces[index];
                const double off = distance_to_segment(middle - piece.from, piece.to - piece.from);
                nearest = std::min(nearest, {off + 1e-9, corner, static_cast<double>(index)});
                if (off <= extent) {
                    walk_segment(piece.from, piece.to, [&](Cell cell, double enter, double leave) {
                        // A mere touch might not survive rounding.
                        const bool is_passed =
                            stop.cells.contains(cell) &&
                            (corner > reached ||
                             static_cast<double>(index) + leave > beyond + 1e-9) &&
                            (leave - enter > 0.5 ||
                             (leave - enter) * norm(piece.to - piece.from) > 0.01);
                        nearest = is_passed
                                      ? std::tuple(0.0, corner, static_cast<double>(index) + enter)
                                      : nearest;
                        return !is_passed;
                    });
                }
            }
        }
        breach += shortfall_of(std::get<0>(nearest) * grid().cell_size());
        std::tie(std::ignore, reached, beyond) = nearest;
    }
    return breach;
}

int CourseProblem::loops(const Course& course, std::size_t first, std::size_t end) const {
    const std::vector<Course::Corner>& corners = course.corners;
    const auto has_stop_between = [&](std::size_t from, std::size_t to) {
        return std::any_of(stops.begin() + 1, stops.end() - 1, [&](const Stop& stop) {
            const Point place = centre_of(stop.cells.first());
            for (std::size_t at = from; at <= to; ++at) {
                const Point along = corners[at].place - corners[at - 1].place;
                if (distance_to_segment(place - corners[at - 1].place, along) <=
                    std::max(corners[at].arc.share_in(), corners[at - 1].arc.share_out()) *
                            norm(along) +
                        std::max(stop.cells.bounds().width(), stop.cells.bounds().height())) {
                    return true;
                }
            }
            return false;
        });
    };
    int count = 0;
    for (std::size_t at = first; at < end; ++at) {
        const Point from = corners[at - 1].place;
        const Point along = corners[at].place - from;
        double side = cross(along, corners[0].place - from);
        for (std::size_t other = 1; other < corners.size(); ++other) {
            const double before = std::exchange(side, cross(along, corners[other].place - from));
            if (before * side < 0 && (other + 1 < at || other > at + 1) &&
                (other < first || other > at) &&
                legs_meet(from, corners[at].place, corners[other - 1].place,
                          corners[other].place) &&
                !has_stop_between(std::min(at, other), std::max(at, other))) {
                ++count;
            }
        }
    }
    return count;
}

std::optional<Course> CourseProblem::completed(Course course) const {
    std::vector<Course::Corner>& corners = course.corners;
    for (const Stop& stop : stops) {
        if (!stop.is_pin) {
            continue;
        }
        const Point pin = stop.points.front();
        auto own = std::ranges::find_if(corners, [&](const Course::Corner& corner) {
            return grid().distance(corner.place, pin) < 0.1;
        });
        if (own == corners.end()) {
            const auto detour = [&](const Course::Corner& to) {
                return norm(pin - (&to)[-1].place) + norm(to.place - pin) -
                       norm(to.place - (&to)[-1].place);
            };
            own = corners.insert(
                std::ranges::min_element(corners.begin() + 1, corners.end(), {}, detour), {pin});
        }
        own->place = pin;
        own->is_pinned = true;
    }
    const double lead = std::max(
        {1.5 * least_radius() + design().min_tangent, 1.01 * shortest_leg(), grid().cell_size()});
    for (const bool is_last : {false, true}) {
        const std::optional<double> bearing = is_last ? design().to_bearing : design().from_bearing;
        const Point end = (is_last ? corners.back() : corners.front()).place;
        const Point leg = is_last ? end - corners.end()[-2].place : corners[1].place - end;
        if (bearing && std::abs(std::remainder(grid().bearing_of(leg, index_of(end.y)) - *bearing,
                                               360)) > bearing_tolerance / 2) {
            // A little to one side, a second corner lets the route turn right round.
            const Point way = grid().direction_of(*bearing, index_of(end.y));
            const Point out =
                way * ((is_last ? -lead : lead) / grid().scale(index_of(end.y)).length(way));
            Line added{end + out};
            if (dot(way, leg) < 0) {
                added.push_back(added[0] + Point{-out.y, out.x} * (cross(way, leg) > 0 ? 2 : -2));
            }
            for (std::size_t index = 0; index < added.size(); ++index) {
                const auto inward = static_cast<std::ptrdiff_t>(index) + 1;
                corners.insert(is_last ? corners.end() - inward : corners.begin() + inward,
                               {added[index]});
            }
        }
    }
    const std::size_t most_corners = 3 * corners.size();
    for (std::size_t at = 1; at + 1 < corners.size();) {
        const double degrees = deflection_at(course, at, grid());
        const double shorter = std::min(grid().distance(corners[at - 1].place, corners[at].place),
                                        grid().distance(corners[at + 1].place, corners[at].place));
        const bool is_idle = shorter < 2 * least_straight || !(degrees >= gentlest_bend);
        if (!is_idle && degrees > sharpest_bend && corners.size() < most_corners) {
            // A spur becomes a hairpin.
            const Point in = corners[at].place - corners[at - 1].place;
            const Point aside =
                Pose{corners[at].place,
                     in * (1 / grid().distance(corners[at - 1].place, corners[at].place))}
                    .leftward(grid());
            const double metres = std::max({2.5 * least_radius() + design().min_tangent,
                                            grid().cell_size() / 2, 1.01 * traits().shortest_leg});
            const Point place =
                corners[at].place +
                aside *
                    std::copysign(metres, dot(aside, corners[at + 1].place - corners[at].place));
            corners.insert(corners.begin() + static_cast<std::ptrdiff_t>(++at), {place});
        } else if (is_idle && !corners[at].is_pinned) {
            corners.erase(corners.begin() + static_cast<std::ptrdiff_t>(at));
            at -= at > 1 ? 1 : 0;
        } else {
            ++at;
        }
    }
    return fit(course, 0, corners.size()) ? std::optional(std::move(course)) : std::nullopt;
}

std::optional<Course> CourseProblem::course_through(const std::vector<Line>& stages,
                                                    double tolerance) const {
    Course course;
    for (const Line& stage : stages) {
        for (const std::size_t corner : corners_of(stage, 0, stage.size() - 1, tolerance, grid())) {
            if (course.corners.empty() || stage[corner] != course.corners.back().place) {
                course.corners.push_back({stage[corner]});
            }
        }
    }
    return course.corners.size() > 1 ? completed(std::move(course)) : std::nullopt;
}

std::optional<Course> CourseProblem::course_of(const Route& route) const {
    constexpr double metres_a_bend = 25; // of a line that is taken to have been designed
    const Layout layout = route.layout(grid());
    const Chainage chainage(route.line, grid());
    if (route.line.size() < 2) {
        return std::nullopt;
    }
    if (static_cast<double>(layout.bends.size()) > 10 + chainage.length() / metres_a_bend ||
        std::ranges::any_of(layout.bends,
                            [](const Bend& bend) { return bend.deflection > sharpest_bend; })) {
        return course_through({route.line}, std::max(grid().cell_size() / 2, least_radius() / 8));
    }
    Course course{{{route.line.front()}}};
    for (std::size_t at = 0; at < layout.bends.size(); ++at) {
        const Bend& bend = layout.bends[at];
        Point place = bend.place;
        // The straights give an arc's intersection point more exactly than its chords do.
        const Point start = chainage.at(bend.start);
        const Point end = chainage.at(bend.end);
        const Point in = start - chainage.at(at > 0 ? layout.bends[at - 1].end : 0);
        const Point out = chainage.at(at + 1 < layout.bends.size() ? layout.bends[at + 1].start
                                                                   : chainage.length()) -
                          end;
        if (const Point meeting = start + in * (cross(end - start, out) / cross(in, out));
            bend.is_arc() &&
            (route.rounding == 0 || std::min(norm(in), norm(out)) > norm(end - start) / 4) &&
            grid().distance(meeting, place) < 0.1 + 20 * route.rounding) {
            place = meeting;
        }
        course.corners.push_back({place, bend.is_arc() ? bend.radius : 0});
    }
    course.corners.push_back({route.line.back()});
    return completed(std::move(course));
}

} // namespace corridor
