#pragma once

#include "base/context.hpp"
#include "facility/search/course_problem.hpp"

// The courses that annealing starts from. They need not keep the limits.
namespace corridor {

/// Where a course is at each stop.
Line stop_points(const CourseProblem& problem, const Course& course);

/// A kind of the facility's guides through some points, of which the first and last may be the
/// route's ends. A metre in a zone costs `surcharge` more. `ways` are as a guide's. It has a line
/// for each stage, or is empty.
std::vector<Line> guide_stages(const CourseProblem& problem, const Line& points,
                               std::array<bool, 2> is_end, std::size_t kind, double surcharge,
                               std::array<Point, 2> ways = {});

/// From searches on the map, and from the facility's guides through the stops of a `known` course.
std::vector<Course> starting_courses(const CourseProblem& problem, const Course& known,
                                     const Context& context);

/// From guides that are charged for their metres in the zones.
std::vector<Course> courses_round_zones(const CourseProblem& problem, const Course& known,
                                        const Context& context);

/// Metres from a line of a guide to the course that is made of it.
double guide_tolerance(const CourseProblem& problem, const std::vector<Line>& stages);

} // namespace corridor
