#pragma once

#include "search/alignment/candidates.hpp"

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

} // namespace corridor
