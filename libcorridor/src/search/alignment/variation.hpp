#pragma once

#include "search/alignment/candidates.hpp"

namespace corridor {

// Other ways for a portion of an alignment that keeps every rule. They keep them too.

/// Work grows with a route's length up to this many cells. Beyond it, each part gets less.
inline constexpr double longest_in_full = 1500;

/// How thorough each single search can be at an effort, up to 1.
inline double depth_for(const AlignmentProblem& problem, double effort) {
    constexpr double effort_for_full_depth = 0.25; // more goes into more searches instead
    return std::min(
        effort / effort_for_full_depth * std::min(longest_in_full / problem.length, 1.0), 1.0);
}

/// A factor on budgets of work, from 1 up to 2 at the lowest efforts. A short search loses more by
/// being cut than a long one does.
inline double allowance_for(double effort) { return 2 / (1 + std::min(effort, 1.0)); }

/// The best that small changes make of it, which costs no more.
Portion polished(LegPricer& pricer, Portion portion, double depth, Random& random);

struct Variation {
    double candidates = 0;              ///< about so many are drawn for each leg
    double moves = 0;                   ///< of annealing, for each bend
    double surcharge = 0;               ///< on its present bends, so that other ways get a hearing
    bool follows_grid = false;          ///< the best route on the grid gives candidates too
    std::span<const Candidate> known{}; ///< bends that have served before

    /// If above zero, turns may at first be this many degrees too sharp. The result may still be.
    double leniency = 0;
};

/// Solves the portion again among candidates drawn round it, and anneals the result.
Portion varied(LegPricer& pricer, const Portion& portion, const Variation& how, Random& random);

/// The best way through the candidates; `portion` itself if that is no cheaper.
Portion best_among(LegPricer& pricer, const Portion& portion,
                   const std::vector<Candidate>& candidates);

/// The rise in cost that counts as small: a gentle bend, and two cells of ground.
inline double bend_scale(const AlignmentProblem& problem) {
    const BendCost& cost = problem.bend_cost;
    return cost.least() + (cost.most() - cost.least()) / 4 + 2 * problem.cell_cost;
}

} // namespace corridor
