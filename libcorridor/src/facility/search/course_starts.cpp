#include "facility/search/course_starts.hpp"

#include "route/chainage.hpp"
#include "route/path.hpp"
#include "routing/anchoring.hpp"
#include "routing/router.hpp"
#include "search/tiled/cheapest.hpp"

namespace corridor {
namespace {

/// The point of an end that a path on the grid stands for.
Point end_near(const CourseProblem::Stop& stop, Cell cell) {
    return stop.points.empty() ? centre_of(cell)
                               : *std::ranges::min_element(stop.points, {}, [&](Point point) {
                                     return norm(point - centre_of(cell));
                                 });
}

double share_in_zones(const CourseProblem& problem, Point from, Point to) {
    constexpr int samples = 3;
    int inside = 0;
    for (int sample = 0; sample < samples; ++sample) {
        for (const Zone& zone : problem.zones) {
            // A zone that allows nothing has to be kept out of.
            inside += !zone.contains(from + (to - from) * ((sample + 0.5) / samples)) ? 0
                      : zone.allowance(infinity) > 0                                  ? 1
                                                                                      : 20;
        }
    }
    return static_cast<double>(inside) / samples;
}

/// How a search on the map is to end.
enum class Finish {
    steps, ///< which are simplified, whatever limits that breaks
    legs   ///< that keep the limits on the map, if some can be found near the steps
};

/// The best line through some stops under a stand-in, for each stage; empty if there is none.
std::vector<Line> stages_on_map(const CourseProblem& problem,
                                std::span<const CourseProblem::Stop> places,
                                const StandIn& stand_in, double surcharge, Finish finish) {
    constexpr int neighbours = 16;
    std::vector<Region> stops;
    std::ranges::transform(places, std::back_inserter(stops), &CourseProblem::Stop::cells);
    Design design = stand_in.design;
    design.bend_cost = problem.bend_cost;
    design.pins.clear();
    const Objective leaning = problem.plain.with_design(design).at_centres();
    Objective steps = with_angles_for_steps(leaning.with_free_bends().on_grid(neighbours));
    steps = stand_in.term ? steps.with_term(stand_in.term) : steps;
    StepModel model = steps.model();
    if (surcharge > 0) {
        model.costs = computed_raster(
            problem.grid(), [&, ground = model.costs](const Window& window, Plane<double> out) {
                ground->read(window, out);
                for_each_cell(window, [&](Cell cell) {
                    out[cell - window.origin()] +=
                        surcharge * share_in_zones(problem, centre_of(cell), centre_of(cell));
                });
            });
    }
    const auto found = cheapest_path_via(model, stops, {});
    if (!found) {
        return {};
    }
    Path legs;
    if (finish == Finish::legs) {
        constexpr double share_of_effort = 0.05;
        constexpr double reach = 25; // cells
        legs = best_route(leaning.with_ground(std::make_shared<CachedRaster>(model.costs))
                              .within(found->path, reach * problem.grid().cell_size() +
                                                       2 * problem.shortest_leg())
                              .with_effort(share_of_effort * leaning.settings().effort),
                          stops, {}, Context())
                   .path;
    }
    const double tolerance =
        legs.empty() ? std::max(1.5 * problem.grid().cell_size(), problem.least_radius() / 4) : 0;
    std::vector<Line> stages;
    // A leg may pass a via place without a vertex there, so legs are all one stage.
    for (const Path& section :
         legs.empty() ? sections_between(found->path, vias_of(stops)) : std::vector<Path>{legs}) {
        Line line = line_through(section);
        line.resize(std::max<std::size_t>(line.size(), 2), line.front());
        line.front() = end_near(places[stages.size()], cell_at(line.front()));
        line.back() = end_near(legs.empty() ? places[stages.size() + 1] : places.back(),
                               cell_at(line.back()));
        Line& stage = stages.emplace_back();
        for (const std::size_t corner :
             corners_of(line, 0, line.size() - 1, tolerance, problem.grid())) {
            stage.push_back(line[corner]);
        }
    }
    return stages;
}

bool keeps_limits_on_map(const CourseProblem& problem, const Course& course) {
    std::vector<Leg> pieces;
    for (std::size_t corner = 1; corner < course.corners.size(); ++corner) {
        if (problem.score_of(course, corner, false, pieces).breach > 0) {
            return false;
        }
    }
    return true;
}

std::optional<Course> course_on_map(const CourseProblem& problem, const StandIn& stand_in,
                                    double surcharge) {
    const auto course_by = [&](Finish finish) {
        const std::vector<Line> stages =
            stages_on_map(problem, problem.stops, stand_in, surcharge, finish);
        return stages.empty() ? std::nullopt : problem.course_through(stages, 0);
    };
    // A facility that follows the map anneals too briefly to mend many breaches.
    const Design& design = problem.design();
    if (problem.traits().follows_map &&
        (design.crossings.min_angle + design.crossings.approach + design.row_width > 0 ||
         design.limits_bends() || design.limits_grade() || design.min_radius > 0)) {
        return course_by(Finish::legs);
    }
    std::optional<Course> course = course_by(Finish::steps);
    return problem.traits().follows_map && course && !keeps_limits_on_map(problem, *course)
               ? course_by(Finish::legs)
               : course;
}

std::optional<Course> guided_course(const CourseProblem& problem, const Line& points,
                                    std::size_t kind, double surcharge) {
    const std::vector<Line> stages = guide_stages(problem, points, {true, true}, kind, surcharge);
    return stages.empty() ? std::nullopt
                          : problem.course_through(stages, guide_tolerance(problem, stages));
}

using CourseMaker = std::function<std::optional<Course>()>;

std::vector<Course> made_by(const std::vector<CourseMaker>& makers, const Context& context) {
    std::vector<std::optional<Course>> made(makers.size());
    parallel_for(makers.size(), context, "Finding the valleys",
                 [&](std::size_t index) { made[index] = makers[index](); });
    std::vector<Course> courses;
    for (std::optional<Course>& course : made) {
        if (course) {
            courses.push_back(*std::move(course));
        }
    }
    return courses;
}

} // namespace

Line stop_points(const CourseProblem& problem, const Course& course) {
    const Chainage chainage(course.route().line, problem.grid());
    Line points{course.corners.front().place};
    for (const CourseProblem::Stop& stop :
         std::span(problem.stops).subspan(1, problem.stops.size() - 2)) {
        points.push_back(stop.is_pin ? stop.points.front() : chainage.nearest_in(stop.cells));
    }
    points.push_back(course.corners.back().place);
    return points;
}

std::vector<Line> guide_stages(const CourseProblem& problem, const Line& points,
                               std::array<bool, 2> is_end, std::size_t kind, double surcharge,
                               std::array<Point, 2> ways) {
    if (problem.traits().kinds_of_guide == 0) {
        std::vector<CourseProblem::Stop> stops;
        for (const Point point : points) {
            stops.push_back({Region(cell_on(problem.grid(), point)), {point}});
        }
        return stages_on_map(
            problem, stops,
            problem.facility
                ->stand_ins(problem.design(), problem.typical_cost, problem.agreed.value().course)
                .front(),
            surcharge, Finish::legs);
    }
    const Objective steps = with_angles_for_steps(problem.plain.with_free_bends());
    GuideRequest request{.plain_cost =
                             [&](Point from, Point to) {
                                 return steps.leg(Leg{from, to}) +
                                        (surcharge > 0
                                             ? surcharge * problem.grid().distance(from, to) *
                                                   share_in_zones(problem, from, to)
                                             : 0);
                             },
                         .typical_cost = problem.typical_cost,
                         .radius = problem.least_radius(),
                         .bend_cost = problem.bend_cost.least(),
                         .kind = kind,
                         .effort = problem.plain.settings().effort,
                         .stages = points.size() - 1};
    std::vector<Line> stages;
    bool has_any = false;
    for (std::size_t at = 1; at < points.size(); ++at) {
        request.ends = {points[at - 1], points[at]};
        request.is_end = {is_end[0] && at == 1, is_end[1] && at + 1 == points.size()};
        request.ways = {at == 1 ? ways[0] : stages.back().back() - stages.back().end()[-2],
                        at + 1 == points.size() ? ways[1] : Point()};
        Line line = problem.facility->guide(request);
        has_any = has_any || !line.empty();
        stages.push_back(line.empty() ? Line{points[at - 1], points[at]} : std::move(line));
    }
    return has_any ? stages : std::vector<Line>();
}

double guide_tolerance(const CourseProblem& problem, const std::vector<Line>& stages) {
    double shortest = infinity;
    for (const Line& stage : stages) {
        for (std::size_t at = 2; at + 1 < stage.size(); ++at) {
            shortest = std::min(shortest, problem.grid().distance(stage[at - 1], stage[at]));
        }
    }
    return shortest < infinity ? problem.traits().roughness_of_guide * shortest : 0;
}

std::vector<Course> starting_courses(const CourseProblem& problem, const Course& known,
                                     const Context& context) {
    std::vector<CourseMaker> makers;
    for (const StandIn& stand_in :
         problem.facility->stand_ins(problem.design(), problem.typical_cost, known)) {
        makers.emplace_back([&problem, stand_in] { return course_on_map(problem, stand_in, 0); });
    }
    std::vector<Course> courses = made_by(makers, context);
    // Where a place is large, those searches may have found a better part of it.
    const std::array<Line, 2> points{stop_points(problem, courses.empty() ? known : courses.back()),
                                     stop_points(problem, known)};
    makers.clear();
    for (std::size_t kind = 0; kind < problem.traits().kinds_of_guide; ++kind) {
        makers.emplace_back(
            [&, kind] { return guided_course(problem, points.at(kind / 2 % 2), kind, 0); });
    }
    std::ranges::move(made_by(makers, context), std::back_inserter(courses));
    return courses;
}

std::vector<Course> courses_round_zones(const CourseProblem& problem, const Course& known,
                                        const Context& context) {
    constexpr std::array<double, 4> surcharges{0.12, 0.3, 0.06, 1}; // over the cost of a metre
    const Line points = stop_points(problem, known);
    const std::size_t kinds = problem.traits().kinds_of_guide;
    std::vector<CourseMaker> makers;
    // The last kinds are the quickest.
    for (std::size_t index = 0; index < surcharges.size() && kinds > 0; ++index) {
        makers.emplace_back([&, index] {
            return guided_course(problem, points,
                                 kinds - 1 - index % std::min<std::size_t>(kinds, 2),
                                 surcharges.at(index) * problem.typical_cost);
        });
    }
    const std::vector<StandIn> designs =
        problem.facility->stand_ins(problem.design(), problem.typical_cost, known);
    for (std::size_t index = 0; index < (kinds > 0 ? 2 : surcharges.size()); ++index) {
        makers.emplace_back([&, index] {
            return course_on_map(problem, designs.at(index % designs.size()),
                                 surcharges.at((index + 1) % surcharges.size()) *
                                     problem.typical_cost);
        });
    }
    return made_by(makers, context);
}

} // namespace corridor
