#pragma once

#include "search/alignment/candidates.hpp"
#include "search/alignment/problem.hpp"

namespace corridor {

struct LegSearchOptions {
    /// Keeps every way into a candidate. Otherwise the cheapest of each few degrees is kept.
    bool exhaustive = false;

    /// A way into a candidate is dropped if it costs this much more than the cheapest.
    double beam = infinity;

    /// A leg may not collide with this many before it. Above 0, the search is inexact.
    std::size_t memory = 0;
};

/// The cheapest way to replace `portion` with legs between candidates. The state is a leg, so
/// turns and lengths are kept exactly. A portion without vertices stands for any whole alignment.
std::optional<Portion> search_legs(LegPricer& pricer, const Portion& portion,
                                   std::vector<Candidate> candidates,
                                   const LegSearchOptions& options);

/// `search_legs` without loops, as far as one more search can avoid them.
std::optional<Portion> loopless_legs(LegPricer& pricer, const Portion& portion,
                                     const std::vector<Candidate>& candidates, double beam);

/// Up to this many open cells, times the number of portions between stops, every alignment is
/// tried.
inline constexpr std::size_t most_exact_cells = 1024;

/// The best of all alignments with bends at the centres of the window's cells; it has no vertices
/// if there is none. Nothing if the cells are too many, or if arcs or loops leave the answer in
/// doubt.
std::optional<Vertices> exact_alignment(const AlignmentProblem& problem);

} // namespace corridor
