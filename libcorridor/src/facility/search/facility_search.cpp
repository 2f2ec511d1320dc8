#include "facility/search/facility_search.hpp"

#include "facility/search/course_starts.hpp"
#include "route/chainage.hpp"
#include "route/overlap.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/format.h>
#include <set>

namespace corridor {
namespace {

/// A round of the race. Its moves are for each course, on a route of `usual_length`.
struct Round {
    std::size_t courses;
    CourseSchedule schedule;
};

constexpr double usual_length = 20'000; // metres
constexpr std::array<Round, 3> rounds{{{8, {60, 5, 60'000, {true}}},
                                       {4, {30, 2, 120'000, {true}}},
                                       {2, {10, 0.3, 170'000, {false}}}}};

std::vector<Course> courses_in(std::span<const ScoredCourse> scored) {
    std::vector<Course> courses;
    std::ranges::transform(scored, std::back_inserter(courses), &ScoredCourse::course);
    return courses;
}

/// Moves the best of each family ahead of the rest, unless it is far behind the lead. Returns how
/// many those are.
std::size_t put_families_first(std::vector<ScoredCourse>& scored) {
    constexpr double farthest_behind = 1.05;
    std::set<int> families;
    auto place = scored.begin();
    for (auto next = place; next != scored.end(); ++next) {
        if (families.insert(next->family).second &&
            next->total <= farthest_behind * scored.front().total) {
            std::rotate(place++, next, next + 1);
        }
    }
    return static_cast<std::size_t>(place - scored.begin());
}

/// Throws NoRouteError if the facility cannot be built at an end or a pin.
void check_stops(const CourseProblem& problem) {
    for (const CourseProblem::Stop& stop : problem.stops) {
        const bool is_start = &stop == &problem.stops.front();
        const bool is_end = is_start || &stop == &problem.stops.back();
        const auto why = [&](Point place) { return problem.facility->why_barred(place, is_end); };
        if (!stop.points.empty() &&
            std::ranges::none_of(stop.points, [&](Point place) { return why(place).empty(); })) {
            throw NoRouteError(fmt::format("no route exists: the {} at {} {}. Move it.",
                                           is_start ? "start"
                                           : is_end ? "end"
                                                    : "pin",
                                           describe(problem.grid().to_map(stop.points.front())),
                                           why(stop.points.front())));
        }
    }
}

} // namespace

void keep_within(std::vector<Route>& routes, double max_cost) {
    if (const double least = routes.front().minimised(); least > max_cost) {
        throw NoRouteError(fmt::format("no route was found within --max-cost: with its facility, "
                                       "the best comes to {:.12g}. Raise it.",
                                       least));
    }
    std::erase_if(routes, [&](const Route& route) { return route.minimised() > max_cost; });
}

FacilitySearch::FacilitySearch(CourseProblem problem, const std::vector<Route>& known,
                               std::uint64_t seed, const Context& context)
    : m_problem(std::move(problem)), m_context(context), m_seed(seed) {
    check_stops(m_problem);
    for (const Route& route : known) {
        if (auto course = m_problem.course_of(route)) {
            m_known.push_back(*std::move(course));
        }
    }
    if (m_known.empty()) {
        throw NoRouteError("no route was found that a facility can follow: it needs two ends that "
                           "lie apart, and room to turn.");
    }
    const double cost = price_line(m_problem.plain.surface(), known.front().line,
                                   m_problem.plain.settings().pricing)
                            .cost;
    m_problem.typical_cost =
        (cost < infinity ? cost / m_known.front().length() : 0) + m_problem.traits().typical_cost;
    m_problem.bend_cost = m_problem.design().bend_cost.value_or(
        known.back().bend_cost.value_or(known.front().bend_cost.value_or(
            m_problem.traits().metres_a_bend * m_problem.typical_cost)));
}

std::optional<FacilitySearch::Found> FacilitySearch::priced(const Course& course,
                                                            std::string& why_not) const {
    const Grid& grid = m_problem.grid();
    Score plan;
    double change = 0;
    std::vector<Leg> pieces;
    for (std::size_t at = 1; at < course.corners.size(); ++at) {
        plan += m_problem.score_of(course, at, true, pieces);
        change += m_problem.change_at(course, at);
        if (plan.breach > 0) {
            why_not = "breaks a limit on the map near " +
                      grid.describe(cell_at(course.corners[at].place)) + ". Ease the limits there";
            return std::nullopt;
        }
    }
    Route route = course.route();
    std::vector<Region> vias;
    for (const CourseProblem::Stop& stop :
         std::span(m_problem.stops).subspan(1, m_problem.stops.size() - 2)) {
        if (!stop.is_pin) {
            vias.push_back(stop.cells);
        }
    }
    if (Chainage(route.line, grid).passages(vias).size() < vias.size() ||
        m_problem.loops(course, 1, course.corners.size()) > 0) {
        why_not = "misses a via place, or crosses itself. Give it more room";
        return std::nullopt;
    }
    const CrossingRules& crossings = m_problem.design().crossings;
    if (crossings.lines) {
        route.crossings = crossings.count(route.line);
        route.joins = crossings.joins_of(route.line, grid);
    }
    try {
        const std::optional<AgreedCourse>& agreed = m_problem.agreed;
        build_on(route,
                 agreed ? m_problem.facility->redesign(route, agreed->route, agreed->per_metre)
                        : m_problem.facility->design(route),
                 grid);
    } catch (const NoRouteError& error) {
        why_not = fmt::format("is {:.0f} m long, and for it {}", course.length(), error.what());
        why_not.pop_back();
        return std::nullopt;
    }
    route.price =
        price_line(m_problem.plain.surface(), route.line, m_problem.plain.settings().pricing);
    route.objective = plan.cost - route.works->spared_crossings + route.works->price.total();
    route.bend_cost = m_problem.design().bend_cost || m_problem.traits().metres_a_bend == 0
                          ? std::nullopt
                          : std::optional(m_problem.bend_cost.least());
    const double total = *route.objective + change;
    return route.price.obstacle ? std::nullopt
                                : std::optional(Found{course, std::move(route), total});
}

std::vector<ScoredCourse> FacilitySearch::annealed(const std::vector<Course>& starts,
                                                   CourseSchedule schedule,
                                                   std::span<const Course> donors,
                                                   std::size_t held) {
    std::vector<ScoredCourse> scored(starts.size());
    parallel_for(starts.size(), m_context, "Annealing", [&](std::size_t index) {
        CourseSchedule own = schedule;
        own.grain.holds_family = index < held;
        scored[index] =
            anneal_course(m_problem, starts[index], own, donors, Random(m_seed, m_streams + index));
    });
    m_streams += starts.size();
    std::ranges::stable_sort(scored, {}, &ScoredCourse::total);
    return scored;
}

std::optional<FacilitySearch::Found> FacilitySearch::race(std::vector<Course> starts, double work,
                                                          double heat, const Test& serves) {
    constexpr int most_caution = 3;
    const double length = std::ranges::max(starts, {}, &Course::length).length();
    const auto scaled = [&](CourseSchedule schedule) {
        schedule.moves *= work * m_problem.traits().moves * m_problem.plain.settings().effort *
                          std::clamp(length / usual_length, 0.1, 8.0);
        schedule.last *= m_problem.traits().heat;
        schedule.first = std::max(schedule.first * heat * m_problem.traits().heat, schedule.last);
        return schedule;
    };
    std::optional<Found> best;
    const auto consider = [&](const std::vector<ScoredCourse>& scored) {
        std::vector<std::optional<Found>> found(scored.size());
        std::vector<std::string> failures(scored.size());
        parallel_for(scored.size(), m_context.threads(), [&](std::size_t index) {
            found[index] = priced(scored[index].course, failures[index]);
        });
        m_failure = failures.front();
        for (std::size_t index = 0; index < found.size(); ++index) {
            if (found[index] && (!best || found[index]->total < best->total) &&
                serves(found[index]->route)) {
                best = std::move(found[index]);
                best->trace = scored[index].trace;
            }
        }
    };
    std::vector<ScoredCourse> scored(m_known.size());
    std::ranges::transform(m_known, scored.begin(),
                           [](const Course& course) { return ScoredCourse{course}; });
    consider(scored);

    const std::vector<Course> as_given = starts;
    double promised = infinity;
    std::size_t families = starts.size();
    for (const Round& round : rounds) {
        const bool is_first = &round == rounds.data();
        for (std::size_t index = 0; !is_first && starts.size() < round.courses; ++index) {
            starts.push_back(starts[index]);
        }
        starts.resize(is_first ? starts.size() : round.courses);
        scored = annealed(starts, scaled(round.schedule),
                          is_first ? std::span<const Course>() : m_pool, families);
        promised = std::min(promised, scored.front().total);
        families = put_families_first(scored);
        starts = courses_in(scored);
        m_pool.insert(m_pool.end(), starts.begin(), starts.end());
        if (const Score& lead = scored.front().score; lead.breach == 0 && !m_problem.agreed) {
            m_problem.typical_cost =
                std::max(lead.cost / starts.front().length(), m_problem.traits().typical_cost);
        }
    }
    consider(scored);
    // The estimate is not the design, so a course at its limits may have none.
    CourseSchedule again = scaled(rounds.back().schedule);
    again.moves /= 3;
    const CourseSchedule brief = again;
    // Nor is one that was shaped to stay in a family, and just fails to, the best of the next.
    bool is_strained = m_problem.traits().follows_map && scored.front().score.breach > 0;
    while (again.grain.caution < most_caution && (is_strained || !best || best->trace.empty())) {
        const bool had_design = m_failure.empty();
        if (!std::exchange(is_strained, false) && best && had_design) {
            break;
        }
        ++again.grain.caution;
        for (Zone& zone : m_problem.zones) {
            zone.tighten(had_design && zone.allowance(infinity) > 0 ? 0.02 : 0);
        }
        scored = annealed(courses_in(scored), again, m_pool);
        consider(scored);
    }
    // Coarse rounds may take a course so far past a limit that it ends with another station. What
    // it started from may need none, and fine moves alone keep it so.
    constexpr double broken_promise = 1.01;
    if (m_problem.traits().follows_map && best && best->total > broken_promise * promised) {
        consider(annealed(as_given, brief, m_pool, as_given.size()));
    }
    return best;
}

void FacilitySearch::fail() const {
    throw NoRouteError(fmt::format("no route was found that the facility can be built along. The "
                                   "best line {}. Or look for longer, with --effort {:g}.",
                                   m_failure, 4 * m_problem.plain.settings().effort));
}

FacilitySearch::Found FacilitySearch::first_route() {
    std::vector<Course> starts = starting_courses(m_problem, m_known.front(), m_context);
    starts.insert(starts.end(), m_known.begin(), m_known.end());
    std::optional<Found> found = race(std::move(starts), 1, 1, [](const Route&) { return true; });
    if (!found) {
        fail();
    }
    return *std::move(found);
}

Route FacilitySearch::best() { return first_route().route; }

std::optional<FacilitySearch::Found> FacilitySearch::next_route(std::span<const Found> before,
                                                                const Diversity& diversity,
                                                                bool is_fallback) {
    constexpr double work = 0.5;
    constexpr double most_overlap = 0.95; // so that no route is found twice
    constexpr double overlap_margin = 0.005;
    const Grid& grid = m_problem.grid();
    std::vector<Line> lines;
    m_problem.zones.clear();
    for (const Found& other : before) {
        lines.push_back(other.route.line);
        m_problem.zones.push_back(
            Zone::near(lines.back(), *diversity.separation,
                       std::min(diversity.max_overlap - overlap_margin, most_overlap), grid));
    }
    const Line points = stop_points(m_problem, before.front().course);
    const PinchRule rule =
        PinchRule::along(lines.front(), std::span(points).subspan(1, points.size() - 2),
                         diversity.fallback.value_or(0));
    if (is_fallback) {
        m_problem.zones.push_back(Zone::pinched(lines, rule, grid));
    }
    std::vector<Course> starts = courses_round_zones(m_problem, before.front().course, m_context);
    // Of the courses that lost before, those that lie well apart may serve now.

    const std::vector<ScoredCourse> scored = annealed(m_pool, {1, 1, 0, {true}}, {});
    for (const ScoredCourse& loser :
         std::span(scored).first(std::min<std::size_t>(scored.size(), 2))) {
        starts.push_back(loser.course);
    }
    const double highest = before.front().total * diversity.max_stretch * (1 + limit_tolerance);
    return race(std::move(starts), work, 1, [&](const Route& route) {
        std::vector<Line> all = lines;
        all.push_back(route.line);
        return !(route.minimised() > highest) && std::ranges::all_of(lines, [&](const Line& line) {
            return overlap(line, route.line, *diversity.separation, grid) <=
                   std::min(diversity.max_overlap, (1 + most_overlap) / 2);
        }) && (!is_fallback || pinch_points(all, rule, grid).empty());
    });
}

std::vector<Route> FacilitySearch::alternatives(Diversity& diversity) {
    const auto count = static_cast<std::size_t>(diversity.count.value_or(Diversity::usual_count));
    std::vector<Found> found;
    found.push_back(first_route());
    diversity.separation =
        diversity.separation.value_or(default_separation(found[0].route.line, m_problem.grid()));
    // The last route answers for the fallback. If the set ends sooner, that one is found again.
    bool has_fallback = !diversity.fallback;
    while (found.size() < count) {
        const bool is_fallback = !has_fallback && found.size() + 1 == count;
        std::optional<Found> next = next_route(found, diversity, is_fallback);
        has_fallback = has_fallback || is_fallback;
        next = !next && is_fallback ? next_route(found, diversity, false) : next;
        if (!next) {
            break;
        }
        found.push_back(*std::move(next));
    }
    if (!has_fallback && found.size() > 1) {
        found.back() = next_route(std::span(found).first(found.size() - 1), diversity, true)
                           .value_or(found.back());
    }
    std::ranges::stable_sort(found, {}, &Found::total);
    std::vector<Route> routes;
    for (Found& one : found) {
        if (routes.empty() || !(one.total > routes.front().minimised() * diversity.max_stretch *
                                                (1 + limit_tolerance))) {
            routes.push_back(std::move(one.route));
            for (TraceRow& row : one.trace) {
                row.run = std::ssize(routes);
                m_trace.push_back(row);
            }
        }
    }
    return routes;
}

} // namespace corridor
