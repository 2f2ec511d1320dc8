#include "search/alignment/improvement.hpp"

#include "route/path.hpp"
#include "search/alignment/variation.hpp"

#include <numeric>

namespace corridor {
namespace {

// Chosen for an effort of 1, between random ends on the benchmarks' rasters.
constexpr double work_a_cell = 0.7e6;      // of the route's length
constexpr double work_for_switchbacks = 6; // times that: they repay far more than a gentle curve
constexpr double candidates_a_leg = 35;
// The first round chooses the valley, which later ones seldom leave.
constexpr double first_round_breadth = 2;
constexpr double moves_a_bend = 500;
constexpr double most_leniency = 22; // degrees
constexpr double patience = 10;      // rounds without a gain
constexpr double least_gain = 1e-6;
constexpr std::size_t variants = 4;          // at a time, however many threads there are
constexpr std::size_t rounds_remembered = 6; // whose bends stay candidates
// A way through a tight spot needs several cells to be just right. So every few rounds, all the
// cells within a radius of each short leg are candidates.
constexpr int rounds_between_tight_spots = 4;
constexpr double tight_spot_radius = 14;
constexpr double tight_spot_leg = 9; // cells, beyond the shortest useful leg

} // namespace

/// Variants of the best so far are made side by side. Each is good in other places, so the best
/// way through all their bends is better than any.
Vertices improved(const AlignmentProblem& problem, Vertices start, double effort,
                  const Context& context) {
    const double depth = depth_for(problem, effort);

    const bool has_switchbacks = problem.is_cramped && problem.objective.design().limits_grade();
    const double budget = effort * allowance_for(effort) * work_a_cell *
                          std::min(problem.length, longest_in_full) *
                          (has_switchbacks ? work_for_switchbacks : 1);
    LegPricer pricer(problem);
    Random random(0);
    Portion best = polished(pricer, {std::move(start)}, depth, random);
    std::vector<std::vector<Candidate>> recent;
    for (int round = 0, idle = 0; idle < 1 + patience * effort && pricer.work() < budget;
         ++round, ++idle) {
        context.progress("aligning", pricer.work() / budget);
        std::array<std::vector<Candidate>, variants> bends;
        std::array<double, variants> work{};
        const std::uint64_t seed = random.next();
        parallel_for(variants, context.threads(), [&](std::size_t index) {
            LegPricer own(problem);
            Random draws(seed, index);
            Variation how{candidates_a_leg * std::sqrt(depth) *
                              (round == 0 ? first_round_breadth : 1),
                          moves_a_bend * std::sqrt(depth)};
            if (index > 0) {
                how.surcharge = bend_scale(problem) * draws.share();
                how.leniency = problem.rules.design().max_turn < 180 && !problem.rules.has_arcs()
                                   ? most_leniency * draws.share()
                                   : 0;
            }
            // Among them, only a new walk gets into another valley.
            const Walked walked = has_switchbacks && round == 0 && index >= variants / 2
                                      ? any_alignment(own, budget / 4, draws)
                                      : Walked();
            const Portion from =
                walked.is_whole ? polished(own, walked.portion, depth, draws) : best;
            Candidates found(problem, draws);
            found.add_line(varied(own, from, how, draws).vertices, 3, 0);
            bends[index] = found.all();
            work[index] = own.work();
        });
        recent.insert(recent.end(), bends.begin(), bends.end());
        recent.erase(recent.begin(),
                     recent.end() - std::min<std::ptrdiff_t>(std::ssize(recent),
                                                             rounds_remembered * variants));
        pricer.add_work(std::accumulate(work.begin(), work.end(), 0.0));

        Candidates own(problem, random);
        own.add_line(best.vertices, 3, 0);
        if (has_switchbacks && round % rounds_between_tight_spots == 0) {
            own.add_all_round_short_legs(best.vertices,
                                         1 + index_of(tight_spot_radius * std::sqrt(depth)),
                                         tight_spot_leg + problem.rules.shortest_useful_leg());
        }
        std::vector<Candidate> all = own.all();
        for (const std::vector<Candidate>& some : recent) {
            all.insert(all.end(), some.begin(), some.end());
        }
        const double before = pricer.total(best.vertices);
        best = polished(pricer, best_among(pricer, best, all), depth, random);
        idle = pricer.total(best.vertices) < before * (1 - least_gain) ? -1 : idle;
    }
    return best.vertices;
}

Vertices aligned_near(const AlignmentProblem& problem, const Path& route, double distance,
                      double effort) {
    AlignmentProblem near = problem;
    near.objective = problem.objective.within(route, distance);
    const Window bounds = bounds_of(route);
    near = near.within(bounds.grown(problem.rules.grid().reach(distance, bounds)));
    LegPricer pricer(near);
    Random random(0);
    Vertices start = alignment_along(pricer, route, random);
    if (start.empty()) {
        Walked found = any_alignment(
            pricer, effort * allowance_for(effort) * work_a_cell * problem.length, random);
        if (!found.is_whole) {
            return {};
        }
        start = std::move(found.portion.vertices);
    }
    return improved(near, std::move(start), effort, Context());
}

} // namespace corridor
