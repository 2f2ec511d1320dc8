#pragma once

#include "facility/search/course_problem.hpp"

namespace corridor {

/// Changes a course at random near one of its corners, and fits its arcs. Its steps are up to
/// `longest` metres, and it may take a part from one of `donors`. Nothing if that makes no course.
std::optional<Course::Change> move_course(Course& course, std::size_t corner,
                                          const CourseProblem& problem, double longest,
                                          std::span<const Course> donors, Random& random);

} // namespace corridor
