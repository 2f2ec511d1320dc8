#pragma once

#include "alternatives/anneal/annealing.hpp"
#include "facility/search/course_problem.hpp"

namespace corridor {

/// One spell of annealing.
struct CourseSchedule {
    // Temperatures, as the metres of route that cost so much.
    double first = 0;
    double last = 0;
    double moves = 0;
    Estimate::Grain grain{};
};

struct ScoredCourse {
    Course course;
    Score score{};
    double total = 0; ///< with its breach priced
    int family = 0;
    std::vector<TraceRow> trace{};
};

/// The best course that a chain meets. One that keeps every limit is better than any that does not.
ScoredCourse anneal_course(const CourseProblem& problem, Course start,
                           const CourseSchedule& schedule, std::span<const Course> donors,
                           Random random);

} // namespace corridor
