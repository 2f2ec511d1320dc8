#pragma once

#include "alternatives/diversity.hpp"
#include "facility/search/course_chain.hpp"

namespace corridor {

/// Drops the routes whose objective is over a cap. Throws NoRouteError if that is all of them.
void keep_within(std::vector<Route>& routes, double max_cost);

/// Anneals alignments with their facility priced. Several starts are raced, and the better half
/// goes on each time. The facility's own design then prices those that are left.
class FacilitySearch {
  public:
    /// `known` routes are starts too. The first keeps the limits on the map, if any route can. The
    /// last may have the price of a bend, which serves if the design has none.
    FacilitySearch(CourseProblem problem, const std::vector<Route>& known, std::uint64_t seed,
                   const Context& context);

    /// Throws NoRouteError, which says what stopped the best attempt.
    Route best();
    /// The best, and as many more as differ enough, cheapest first. `diversity` gains its
    /// separation.
    std::vector<Route> alternatives(Diversity& diversity);
    /// Of a route that is to change as little as pays. Throws NoRouteError.
    Route revised(const Route& old, std::optional<double> change_cost);
    /// The same by a short search, for a route that is only barred in places. Nothing if that
    /// fails.
    std::optional<Route> detoured(const Route& old, std::optional<double> change_cost);

    /// Of the last spell of each route that was found.
    const std::vector<TraceRow>& trace() const { return m_trace; }

  private:
    struct Found {
        Course course;
        Route route;
        double total = 0; ///< its objective, with any charge for change
        std::vector<TraceRow> trace{};
    };
    using Test = std::function<bool(const Route&)>;

    /// Nothing if it breaks a limit, or the facility has no design along it.
    std::optional<Found> priced(const Course& course, std::string& why_not) const;
    /// The first `held` starts stay in their families.
    std::vector<ScoredCourse> annealed(const std::vector<Course>& starts, CourseSchedule schedule,
                                       std::span<const Course> donors, std::size_t held = 0);
    /// With a share of the usual `work`. The result passes the test.
    std::optional<Found> race(std::vector<Course> starts, double work, double heat,
                              const Test& serves);
    void agree_on(const Route& old, std::optional<double> change_cost);
    /// The agreed course with guides round its troubles, of so many kinds.
    std::vector<Course> detours(const Course& wanted, const std::vector<Interval>& troubles,
                                std::size_t kinds) const;
    Found first_route();
    std::optional<Found> next_route(std::span<const Found> before, const Diversity& diversity,
                                    bool is_fallback);
    [[noreturn]] void fail() const;

    CourseProblem m_problem;
    const Context& m_context;
    std::uint64_t m_seed;
    std::uint64_t m_streams = 0; // of random numbers, that have been used
    std::vector<Course> m_known;
    std::vector<Course> m_pool; // annealed courses, from which parts can be taken
    std::string m_failure;
    std::vector<TraceRow> m_trace;
};

} // namespace corridor
