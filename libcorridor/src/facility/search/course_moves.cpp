#include "facility/search/course_moves.hpp"

namespace corridor {
namespace {

using Corner = Course::Corner;

/// One move. It replaces the corners from `first` to before `end` by some others.
class CourseEdit {
  public:
    CourseEdit(const Course& course, std::size_t corner, const CourseProblem& problem,
               double longest, std::span<const Course> donors, Random& random)
        : first(corner), end(corner), m_corners(course.corners), m_at(corner), m_problem(problem),
          m_longest(longest), m_donors(donors), m_random(random),
          m_scale(problem.grid().scale(index_of(m_corners[corner].place.y))) {}

    std::size_t first;
    std::size_t end;
    std::vector<Corner> fresh;

    // Each returns whether it applies. `m_at` is not the first corner, but may be the last.

    bool shift() {
        take(1);
        const double metres = step();
        fresh[0].place = fresh[0].place + any_way() * metres;
        return true;
    }

    /// Along one of its legs, which keeps its line.
    bool slide() {
        take(1);
        const std::size_t other =
            m_random.chance(0.5) || end == m_corners.size() ? m_at - 1 : m_at + 1;
        fresh[0].place = fresh[0].place + way_to(m_at, other) * signed_step();
        return true;
    }

    /// Both ends of a leg slide along the legs beyond, so that it keeps its direction.
    bool offset_leg() {
        if (!take(2) || end == m_corners.size()) {
            return false;
        }
        const Point across = m_scale.metres(way_to(m_at, m_at + 1));
        const double offset = signed_step() / 2;
        for (std::size_t side = 0; side < 2; ++side) {
            const Point way = way_to(m_at + side, side == 0 ? m_at - 1 : m_at + 2);
            const double sine = cross(across, m_scale.metres(way));
            fresh[side].place = fresh[side].place +
                                way * (offset / std::copysign(std::max(std::abs(sine), 0.1), sine));
        }
        return true;
    }

    bool shift_run() {
        if (!take(2 + m_random.below<std::size_t>(m_random.chance(0.5) ? 1 : 5))) {
            return false;
        }
        const Point way = any_way();
        const Point by = way * step();
        const bool tapers = fresh.size() > 2 && m_random.chance(0.5);
        for (std::size_t index = 0; index < fresh.size(); ++index) {
            fresh[index].place =
                fresh[index].place +
                by * (tapers ? std::sin(std::numbers::pi * static_cast<double>(index + 1) /
                                        static_cast<double>(fresh.size() + 1))
                             : 1);
        }
        return true;
    }

    bool change_radius() {
        take(1);
        const double old = fresh[0].radius;
        fresh[0].radius = m_random.chance(0.1) ? 0 : std::min(old * any_factor(), largest_radius);
        // The middle of the arc may stay where it is.
        if (end < m_corners.size() && m_random.chance(0.6)) {
            const Point inward = way_to(m_at, m_at - 1) + way_to(m_at, m_at + 1);
            const double outward = (std::max(fresh[0].radius, m_problem.least_radius()) - old) *
                                   (1 / std::cos(fresh[0].angle / 2) - 1);
            fresh[0].place =
                fresh[0].place - inward * (outward / std::max(m_scale.length(inward), 1e-9));
        }
        return old > 0;
    }

    /// One to three corners on a leg.
    bool insert() {
        const std::size_t count = m_random.chance(0.7) ? 1 : 2 + m_random.below(2U);
        std::array<double, 3> shares{};
        std::ranges::generate(shares, [&] { return m_random.between(0.05, 0.95); });
        std::ranges::sort(std::span(shares).first(count));
        const Point along = m_corners[m_at].place - m_corners[m_at - 1].place;
        const Point across =
            Pose{m_corners[m_at].place, way_to(m_at - 1, m_at)}.leftward(m_problem.grid());
        for (std::size_t index = 0; index < count; ++index) {
            const double offset = count == 3 && index != 1 ? 0 : signed_step() / 2;
            fresh.push_back({m_corners[m_at - 1].place + along * shares[index] + across * offset,
                             any_radius()});
        }
        return true;
    }

    bool remove() {
        const bool is_taken = take(m_random.chance(0.7) ? 1 : 2 + m_random.below<std::size_t>(4));
        fresh.clear();
        return is_taken;
    }

    /// Some corners become one, where the legs beyond meet or else among them.
    bool merge() {
        if (!take(m_random.chance(0.8) ? 2 : 3) || end == m_corners.size()) {
            return false;
        }
        const Point in = way_to(first - 1, first);
        const Point out = way_to(end - 1, end);
        const Point chord = fresh.back().place - fresh.front().place;
        const double along = cross(chord, out) / cross(in, out);
        const bool meets = std::abs(along) < 2 * m_scale.length(chord) && m_random.chance(0.7);
        const Point place = fresh.front().place + (meets ? in * along : chord * m_random.share());
        fresh.assign(1, {place, std::max(fresh.front().radius, any_radius())});
        return true;
    }

    /// A corner becomes two, on its legs.
    bool split() {
        if (!take(1) || end == m_corners.size()) {
            return false;
        }
        const Corner old = fresh[0];
        fresh.clear();
        for (const std::size_t other : {m_at - 1, m_at + 1}) {
            fresh.push_back(
                {old.place + (m_corners[other].place - old.place) * m_random.between(0.02, 0.6),
                 old.radius});
        }
        return true;
    }

    /// Takes another course's corners between two places where it comes near.
    bool graft() {
        if (m_donors.empty()) {
            return false;
        }
        const std::vector<Corner>& other = m_donors[m_random.below(m_donors.size())].corners;
        end = std::min(m_at + 1 + m_random.below<std::size_t>(m_random.chance(0.7) ? 6 : 24),
                       m_corners.size() - 1);
        // The donor's leg that is nearest to a corner that stays, by the corner at its end.
        const auto leg_near = [&](Point place) {
            return std::ranges::min_element(
                other.begin() + 1, other.end(), {}, [&](const Corner& to) {
                    return distance_to_segment(place - (&to)[-1].place, to.place - (&to)[-1].place);
                });
        };
        auto from = leg_near(m_corners[first - 1].place);
        auto to = leg_near(m_corners[end].place);
        const auto is_at = [&](const Corner& corner, std::size_t own) {
            return m_scale.length(corner.place - m_corners[own].place) < 0.3 * corner.leg;
        };
        from += from < to && is_at(*from, first - 1) ? 1 : 0;
        to -= from < to && is_at(to[-1], end) ? 1 : 0;
        if (from >= to) {
            return false;
        }
        fresh.assign(from, to);
        return std::ranges::none_of(fresh, &Corner::is_pinned);
    }

    bool move_end() {
        const bool is_last = m_random.chance(0.5);
        const CourseProblem::Stop& stop =
            is_last ? m_problem.stops.back() : m_problem.stops.front();
        first = m_at = is_last ? m_corners.size() - 1 : 0;
        take(1);
        const Point way = any_way();
        fresh[0].place =
            stop.points.empty()
                ? centre_of(cell_at(fresh[0].place + way * (step() + m_problem.grid().cell_size())))
                : stop.points[m_random.below(stop.points.size())];
        moves_end = true;
        return fresh[0].place != m_corners[m_at].place &&
               (!stop.points.empty() || stop.cells.contains(cell_at(fresh[0].place)));
    }

    bool moves_end = false;

  private:
    static constexpr double largest_radius = 10'000; // metres, unless the least is more
    static constexpr double shortest_step = 1;

    bool take(std::size_t count) {
        end = std::min(m_at + count, m_corners.size());
        fresh.assign(m_corners.begin() + static_cast<std::ptrdiff_t>(first),
                     m_corners.begin() + static_cast<std::ptrdiff_t>(end));
        return fresh.size() == count;
    }
    /// Metres, evenly spread over their orders of size.
    double step() {
        const double legs =
            m_corners[m_at].leg + m_corners[std::min(m_at + 1, m_corners.size() - 1)].leg;
        const double most = std::max(std::min(m_longest, legs), 4 * shortest_step);
        return most * std::pow(std::max(shortest_step / most, 0.004), m_random.share());
    }
    double signed_step() {
        const double metres = step();
        return m_random.chance(0.5) ? metres : -metres;
    }
    // A metre, in pixels.
    Point any_way() {
        const double angle = m_random.between(0, 2 * std::numbers::pi);
        return m_scale.pixels({std::cos(angle), std::sin(angle)});
    }
    Point way_to(std::size_t from, std::size_t to) const {
        const Point along = m_corners[to].place - m_corners[from].place;
        return along * (1 / m_scale.length(along));
    }
    double any_factor() {
        const double power = m_random.between(-1, 1.1);
        return std::exp(power * (m_random.chance(0.5) ? 1 : 0.15));
    }
    double any_radius() { return m_problem.least_radius() * std::exp(m_random.between(-0.5, 2)); }

    const std::vector<Corner>& m_corners;
    std::size_t m_at;
    const CourseProblem& m_problem;
    double m_longest;
    std::span<const Course> m_donors;
    Random& m_random;
    const CellScale& m_scale;
};

struct CourseMove {
    bool (CourseEdit::*make)();
    int weight;
};

constexpr std::array<CourseMove, 11> course_moves{{{&CourseEdit::shift, 22},
                                                   {&CourseEdit::slide, 14},
                                                   {&CourseEdit::offset_leg, 7},
                                                   {&CourseEdit::shift_run, 12},
                                                   {&CourseEdit::change_radius, 12},
                                                   {&CourseEdit::insert, 11},
                                                   {&CourseEdit::remove, 6},
                                                   {&CourseEdit::merge, 6},
                                                   {&CourseEdit::split, 5},
                                                   {&CourseEdit::graft, 3},
                                                   {&CourseEdit::move_end, 2}}};

const CourseMove& any_course_move(Random& random) {
    int draw = random.below(std::transform_reduce(course_moves.begin(), course_moves.end(), 0,
                                                  std::plus(), std::mem_fn(&CourseMove::weight)));
    return *std::ranges::find_if(course_moves,
                                 [&](const CourseMove& move) { return (draw -= move.weight) < 0; });
}

/// Puts the corner next to an end on the line of its bearing.
void keep_bearing(Corner& corner, Point end, double bearing, const Grid& grid) {
    const CellScale& scale = grid.scale(index_of(end.y));
    const Point way = grid.direction_of(bearing, index_of(end.y));
    if (!corner.is_pinned) {
        corner.place = end + way * (dot(scale.metres(corner.place - end), scale.metres(way)) /
                                    dot(scale.metres(way), scale.metres(way)));
    }
}

} // namespace

std::optional<Course::Change> move_course(Course& course, std::size_t corner,
                                          const CourseProblem& problem, double longest,
                                          std::span<const Course> donors, Random& random) {
    std::vector<Corner>& corners = course.corners;
    CourseEdit edit(course, corner, problem, longest, donors, random);
    if (!(edit.*any_course_move(random).make)() ||
        (edit.end == corners.size() && !edit.moves_end)) {
        return std::nullopt;
    }
    const auto first = corners.begin() + static_cast<std::ptrdiff_t>(edit.first);
    const auto end = corners.begin() + static_cast<std::ptrdiff_t>(edit.end);
    const bool keeps_pins = std::all_of(first, end, [&](const Corner& old) {
        return !old.is_pinned || std::ranges::any_of(edit.fresh, [&](const Corner& own) {
            return own.is_pinned && own.place == old.place;
        });
    });
    if (!keeps_pins || std::ranges::any_of(edit.fresh, [&](const Corner& own) {
            return !(norm(own.place - first->place) < 1e6);
        })) {
        return std::nullopt;
    }
    // The corners beside those turn by other angles, and the straights beyond them change too.
    const std::size_t from = std::max<std::size_t>(edit.first, 1) - 1;
    const std::size_t beyond = std::min<std::size_t>(corners.size() - edit.end, 2);
    Course::Change change{std::max<std::size_t>(from, 1), edit.end + beyond,
                          edit.first + edit.fresh.size() + beyond};
    const double old_length = course.length();
    const double old_start = corners[from].start;
    // Where the last corner of the change is not the end, its arc stays as it is.
    const double old_stop = corners[std::min(edit.end, corners.size() - 1)].end;
    corners.insert(corners.erase(first, end), edit.fresh.begin(), edit.fresh.end());

    const Design& design = problem.design();
    const std::size_t fresh_end = edit.first + edit.fresh.size();
    if (design.from_bearing && edit.first <= 1 && fresh_end > 1 && corners.size() > 2) {
        keep_bearing(corners[1], corners[0].place, *design.from_bearing, problem.grid());
    }
    if (design.to_bearing && edit.first + 2 <= corners.size() && fresh_end + 1 >= corners.size() &&
        !edit.fresh.empty() && corners.size() > 2) {
        keep_bearing(corners.end()[-2], corners.back().place, *design.to_bearing, problem.grid());
    }
    const std::size_t to = std::min(fresh_end + 1, corners.size());
    if (!problem.fit(course, from, to)) {
        return std::nullopt;
    }
    const double growth = course.length() - old_length;
    change.from = std::min(old_start, corners[from].start);
    change.old_to = std::max(old_stop, corners[to - 1].end - growth);
    change.new_to = change.old_to + growth;
    return change;
}

} // namespace corridor
