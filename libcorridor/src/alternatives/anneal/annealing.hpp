#pragma once

#include "alternatives/diversity.hpp"
#include "base/random.hpp"
#include "routing/batch.hpp"

#include <cmath>
#include <optional>
#include <string>
#include <vector>

namespace corridor {

/// A geometric cooling schedule.
struct Schedule {
    double first = 0;
    double last = 0;
    double cooling = 0;
    int chain_length = 0; ///< moves at each temperature

    /// Every temperature above the last. Throws UsageError if there are none, or too many moves.
    std::vector<double> temperatures() const;
};

/// The state of a run after one temperature; step 0 is the start.
struct TraceRow {
    std::int64_t run = 0;
    std::int64_t step = 0;
    double temperature = 0;
    double cost = 0;
    std::optional<double> best_cost;
    std::int64_t accepted = 0;
};

/// What a planner can set. Each method has its own defaults for what is not given.
struct Annealing {
    std::optional<double> first_temperature{};
    std::optional<double> last_temperature{};
    std::optional<double> cooling{};
    std::optional<int> chain_length{};
    std::optional<double> segment{}; ///< the longest section that a move replaces, as a share
    std::optional<int> runs{};
    std::int64_t seed = 1;
};

/// What both methods take.
struct AnnealSettings : Annealing {
    double effort = 1;
    Shard shard{};

    Schedule schedule(const Schedule& usual) const {
        return {first_temperature.value_or(usual.first), last_temperature.value_or(usual.last),
                cooling.value_or(usual.cooling), chain_length.value_or(usual.chain_length)};
    }

    /// Throws UsageError if this shard's runs, of so many moves each, would never end.
    void check_work(std::size_t moves_in_a_run) const;

    /// The numbers, from 1, of the runs that fall to this shard.
    std::vector<std::int64_t> own_runs(int usual) const {
        std::vector<std::int64_t> numbers;
        for (int run = 0; run < runs.value_or(usual); ++run) {
            if (shard.takes(static_cast<std::size_t>(run))) {
                numbers.push_back(run + 1);
            }
        }
        return numbers;
    }
};

struct Annealed {
    std::vector<Route> routes; ///< of every run, cheapest first
    std::vector<TraceRow> trace;
    std::vector<Route> chain; ///< the route of each row of the trace, if they were kept
};

Annealed joined(std::vector<Annealed> runs);

/// The lines of a file's routes, turned round if need be to run between the first one's ends.
/// Throws DataError, naming `source`, for one that is barred, misses a via place, or has other ends
/// without being of one set with the first.
std::vector<Line> initial_lines(const Objective& objective, const std::vector<Route>& routes,
                                std::span<const Region> vias, const std::string& source);

/// A line from a file as a route on the grid.
Path as_steps(const Objective& objective, const Line& line, std::span<const Region> vias);

/// A line from a file as an alignment that keeps the limits; empty if none is found near it.
Path as_alignment(const AlternativesProblem& problem, const Line& line);

/// Temperatures are shares of the extra cost of an alternative in the starting set.
inline constexpr Schedule guided_schedule{0.2, 0.004, 0.96, 50};
inline constexpr double guided_segment = 1;
inline constexpr int guided_runs = 2;

/// Anneals a whole set of routes. Each run is an independent chain and gives its best set, which is
/// on the grid never worse than that of either classic method. `initial` routes join the starting
/// set.
Annealed anneal_guided(const AlternativesProblem& problem, const std::vector<Path>& initial,
                       const AnnealSettings& settings, const Context& context);

/// The routes of the run whose set has the best `rank_of`.
std::vector<Route> best_run(const AlternativesProblem& problem, std::vector<Route> routes);

/// Table 4 of Cruz-Chávez et al. (2020).
inline constexpr Schedule paper_schedule{0.9, 0.0001, 0.98, 10};
inline constexpr double paper_segment = 0.1;
inline constexpr int paper_runs = 1;

/// Their Algorithm 1: each run anneals one route, starting from each of `initial` by turns, and
/// gives the best that it saw. Without any, runs start from the route of fewest steps. The
/// problem's best route only gives the cells of its places.
Annealed anneal_as_in_paper(const AlternativesProblem& problem, std::vector<Path> initial,
                            const AnnealSettings& settings, bool keep_chain,
                            const Context& context);

/// Of ranked routes, each that differs from those already taken, up to the count wanted.
std::vector<Route> distinct_runs(const AlternativesProblem& problem, std::vector<Route> routes);

} // namespace corridor
