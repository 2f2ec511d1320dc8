#include "facility/search/course_starts.hpp"
#include "facility/search/facility_search.hpp"

#include "route/chainage.hpp"
#include "route/overlap.hpp"
#include "search/model/change.hpp"

#include <set>

namespace corridor {
namespace {

// Over those of a fresh search.
constexpr double revision_work = 0.25;
constexpr double revision_heat = 0.3;

bool any_route(const Route& /*route*/) { return true; }

/// The chainages of a course at which it is barred, cannot be built, or is nearest to a place that
/// it misses.
std::vector<Interval> troubles_of(const CourseProblem& problem, const Course& course,
                                  const Course& wanted, bool is_sound) {
    const Route route = course.route();
    const Chainage chainage(route.line, problem.grid());
    std::vector<Interval> troubles;
    std::vector<Pose> poses(static_cast<std::size_t>(course.length() / problem.grid().cell_size()) +
                            2);
    const double step = course.length() / static_cast<double>(poses.size() - 1);
    course.sample(0, step, poses);
    for (std::size_t at = 1; at < poses.size(); ++at) {
        if (problem.plain.leg(Leg{poses[at - 1].place, poses[at].place}) == infinity) {
            troubles.push_back(
                {step * static_cast<double>(at - 1), step * static_cast<double>(at)});
        }
    }
    try {
        if (!is_sound && troubles.empty()) {
            problem.facility->design(route);
        }
    } catch (const UnbuildableError& error) {
        troubles.push_back(error.where);
    } catch (const NoRouteError&) {
        // It is at fault as a whole.
    }
    const Line points = stop_points(problem, wanted);
    for (std::size_t at = 0; at < points.size(); ++at) {
        const bool is_end = at == 0 || at + 1 == points.size();
        const double near = is_end ? (at == 0 ? 0 : course.length()) : chainage.nearest(points[at]);
        if (const double off = problem.grid().distance(points[at], chainage.at(near));
            off > (is_end ? point_tolerance : problem.grid().cell_size())) {
            troubles.push_back({near - off, near + off});
        }
    }
    std::ranges::sort(troubles, {}, &Interval::low);
    return troubles;
}

/// The course with a guide's line in place of each trouble, from so many metres before it to as
/// many after.
std::optional<Course> with_detours(const CourseProblem& problem, const Course& course,
                                   const Course& wanted, const std::vector<Interval>& troubles,
                                   double margin, std::size_t kind) {
    const Chainage chainage(course.route().line, problem.grid());
    const Line stops = stop_points(problem, wanted);
    std::set<double> towers{0, chainage.length()};
    for (const Tower& tower : problem.agreed.value().route.towers) {
        if (chainage.distance_to(tower.place) <= tower_tolerance &&
            problem.facility->why_barred(tower.place, false).empty()) {
            towers.insert(chainage.nearest(tower.place));
        }
    }
    // A cut is made at a tower or on a straight, so that the towers and the arcs beyond it stay.
    const auto on_straight = [&](double metres, bool is_start) {
        if (towers.size() > 2 && metres > 0 && metres < chainage.length()) {
            return is_start ? *std::prev(towers.upper_bound(metres)) : *towers.lower_bound(metres);
        }
        const auto corner =
            std::ranges::lower_bound(course.corners, metres, {}, &Course::Corner::end);
        return corner == course.corners.end() || metres < corner->start || metres <= 0 ? metres
               : is_start                           ? (corner[-1].end + corner->start) / 2
               : corner + 1 != course.corners.end() ? (corner->end + corner[1].start) / 2
                                                    : corner->end;
    };
    Course joined;
    auto kept = course.corners.begin();
    for (auto trouble = troubles.begin(); trouble != troubles.end();) {
        Interval span{on_straight(trouble->low - margin, true),
                      on_straight(trouble->high + margin, false)};
        for (; trouble != troubles.end() && on_straight(trouble->low - margin, true) <= span.high;
             ++trouble) {
            span.high = std::max(span.high, on_straight(trouble->high + margin, false));
        }
        const std::array<bool, 2> is_end{span.low <= 0, span.high >= chainage.length()};
        Line points{is_end[0] ? stops.front() : chainage.at(span.low)};
        std::copy_if(
            stops.begin() + 1, stops.end() - 1, std::back_inserter(points), [&](Point stop) {
                return chainage.nearest(stop) >= span.low && chainage.nearest(stop) <= span.high;
            });
        points.push_back(is_end[1] ? stops.back() : chainage.at(span.high));
        const std::vector<Line> stages =
            guide_stages(problem, points, is_end, kind, 0,
                         {chainage.at(span.low) - chainage.at(span.low - 1),
                          chainage.at(span.high + 1) - chainage.at(span.high)});
        if (stages.empty()) {
            return std::nullopt;
        }
        for (; kept != course.corners.end() && (is_end[1] || kept->start <= span.high); ++kept) {
            if (kept->end < span.low) {
                joined.corners.push_back(*kept);
            }
        }
        for (const Line& stage : stages) {
            for (const std::size_t corner :
                 corners_of(stage, 0, stage.size() - 1, guide_tolerance(problem, stages),
                            problem.grid())) {
                joined.corners.push_back({stage[corner]});
            }
        }
    }
    joined.corners.insert(joined.corners.end(), kept, course.corners.end());
    return problem.completed(std::move(joined));
}

} // namespace

void FacilitySearch::agree_on(const Route& old, std::optional<double> change_cost) {
    CourseProblem as_it_was = m_problem;
    as_it_was.stops = {m_problem.stops.front(), m_problem.stops.back()};
    as_it_was.plain = as_it_was.plain.with_bearings({}, {});
    const Course agreed = as_it_was.course_of(old).value_or(m_known.front());
    const double mean_cost =
        old.objective ? *old.objective / agreed.length() : m_problem.typical_cost;
    const double per_metre = change_cost.value_or(mean_cost);
    m_problem.typical_cost = std::max(mean_cost, m_problem.typical_cost);
    Line polygon;
    std::ranges::transform(agreed.corners, std::back_inserter(polygon), &Course::Corner::place);
    m_problem.agreed = {
        agreed, std::make_shared<ChangeCharge>(polygon, polygon, per_metre, m_problem.grid()),
        per_metre, old, per_metre < mean_cost / 2};
    m_pool = {agreed};
}

std::vector<Course> FacilitySearch::detours(const Course& wanted,
                                            const std::vector<Interval>& troubles,
                                            std::size_t kinds) const {
    constexpr std::array<double, 3> margins{3, 8, 24}; // over the least that a detour takes
    const double least = std::max(
        {m_problem.least_radius(), m_problem.traits().detour, 2 * m_problem.grid().cell_size()});
    kinds = std::clamp<std::size_t>(m_problem.traits().kinds_of_guide, 1, kinds);
    std::vector<std::optional<Course>> made(troubles.empty() ? 0 : kinds * margins.size());
    // The last kinds are the quickest.
    parallel_for(made.size(), m_context, "Finding detours", [&](std::size_t index) {
        made[index] =
            with_detours(m_problem, m_problem.agreed.value().course, wanted, troubles,
                         margins.at(index / kinds) * least,
                         std::max(m_problem.traits().kinds_of_guide, kinds) - 1 - index % kinds);
    });
    std::vector<Course> courses;
    for (std::optional<Course>& course : made) {
        if (course) {
            courses.push_back(*std::move(course));
        }
    }
    return courses;
}

Route FacilitySearch::revised(const Route& old, std::optional<double> change_cost) {
    const Course wanted = m_known.front();
    agree_on(old, change_cost);
    const AgreedCourse& agreed = m_problem.agreed.value();
    Course moved = agreed.course;
    moved.corners.front().place = wanted.corners.front().place;
    moved.corners.back().place = wanted.corners.back().place;
    if (auto course = m_problem.completed(std::move(moved))) {
        m_known.insert(m_known.begin(), *std::move(course));
    }
    std::vector<Course> starts = m_known;
    std::string why_not;
    const bool is_sound = priced(m_known.front(), why_not).has_value();
    const std::vector<Interval> troubles = troubles_of(m_problem, agreed.course, wanted, is_sound);
    std::ranges::move(detours(wanted, troubles, 2), std::back_inserter(starts));
    // Where change is cheap, or the line is at fault as a whole, another valley may be better.
    const bool looks_afresh = agreed.is_loose || (!is_sound && troubles.empty());
    std::optional<Found> found =
        looks_afresh ? std::nullopt : race(starts, revision_work, revision_heat, any_route);
    if (!found) {
        std::ranges::move(starting_courses(m_problem, wanted, m_context),
                          std::back_inserter(starts));
        found = race(std::move(starts), 1, 1, any_route);
    }
    if (!found) {
        fail();
    }
    return std::move(found->route);
}

std::optional<Route> FacilitySearch::detoured(const Route& old, std::optional<double> change_cost) {
    agree_on(old, change_cost);
    const AgreedCourse& agreed = m_problem.agreed.value();
    std::vector<Course> starts =
        agreed.is_loose
            ? std::vector<Course>()
            : detours(agreed.course, troubles_of(m_problem, agreed.course, agreed.course, true), 1);
    const std::optional<Found> found =
        starts.empty() ? std::nullopt
                       : race(std::move(starts), revision_work, revision_heat, any_route);
    return found ? std::optional(found->route) : std::nullopt;
}

} // namespace corridor
