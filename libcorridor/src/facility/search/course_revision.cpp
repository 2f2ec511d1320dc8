#include "facility/search/course_starts.hpp"
#include "facility/search/facility_search.hpp"

#include "route/chainage.hpp"
#include "route/overlap.hpp"
#include "search/model/change.hpp"

namespace corridor {
namespace {

/// The chainages of a course at which it is barred, or nearest to a place that it misses.
std::vector<Interval> troubles_of(const CourseProblem& problem, const Course& course,
                                  const Course& wanted) {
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
    // A cut is made on a straight, so that the arcs beyond it stay.
    const auto on_straight = [&](double metres, bool is_start) {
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
        const std::vector<Line> stages = guide_stages(problem, points, is_end, kind, 0);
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

Route FacilitySearch::revised(const Route& old, std::optional<double> change_cost) {
    constexpr std::array<double, 3> margins{3, 8, 24}; // radii, or cells if those are larger
    constexpr double work = 0.25;
    constexpr double heat = 0.3;
    const Grid& grid = m_problem.grid();
    const Course wanted = m_known.front();
    CourseProblem as_it_was = m_problem;
    as_it_was.stops = {m_problem.stops.front(), m_problem.stops.back()};
    as_it_was.plain = as_it_was.plain.with_bearings({}, {});
    const Course agreed = as_it_was.course_of(old).value_or(wanted);
    const double mean_cost =
        old.objective ? *old.objective / agreed.length() : m_problem.typical_cost;
    const double per_metre = change_cost.value_or(mean_cost);
    m_problem.typical_cost = std::max(mean_cost, m_problem.typical_cost);
    Line polygon;
    std::ranges::transform(agreed.corners, std::back_inserter(polygon), &Course::Corner::place);
    m_problem.agreed = {agreed, std::make_shared<ChangeCharge>(polygon, polygon, per_metre, grid),
                        per_metre};

    Course moved = agreed;
    moved.corners.front().place = wanted.corners.front().place;
    moved.corners.back().place = wanted.corners.back().place;
    if (auto course = m_problem.completed(std::move(moved))) {
        m_known.insert(m_known.begin(), *std::move(course));
    }
    std::vector<Course> starts = m_known;
    std::string why_not;
    const bool is_sound = priced(m_known.front(), why_not).has_value();
    const std::vector<Interval> troubles = troubles_of(m_problem, agreed, wanted);
    const std::size_t kinds = m_problem.facility->kinds_of_guide();
    std::vector<std::optional<Course>> detours(troubles.empty() || kinds == 0 ? 0
                                                                              : 2 * margins.size());
    parallel_for(detours.size(), m_context, "Finding detours", [&](std::size_t index) {
        detours[index] = with_detours(m_problem, agreed, wanted, troubles,
                                      margins.at(index / 2) *
                                          std::max(m_problem.least_radius(), 2 * grid.cell_size()),
                                      kinds - 1 - index % std::min<std::size_t>(kinds, 2));
    });
    for (std::optional<Course>& detour : detours) {
        if (detour) {
            starts.push_back(*std::move(detour));
        }
    }
    // Where change is cheap, or the line is at fault as a whole, another valley may be better.
    const bool looks_afresh = per_metre < mean_cost / 2 || (!is_sound && troubles.empty());
    m_pool = {agreed};
    const auto any = [](const Route&) { return true; };
    std::optional<Found> found = looks_afresh ? std::nullopt : race(starts, work, heat, any);
    if (!found) {
        std::ranges::move(starting_courses(m_problem, wanted, m_context),
                          std::back_inserter(starts));
        found = race(std::move(starts), 1, 1, any);
    }
    if (!found) {
        fail();
    }
    return std::move(found->route);
}

} // namespace corridor
