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

/// The cheapest way to replace `section` with legs between candidates. The state is a leg, so
/// turns and lengths are kept exactly. A section without vertices stands for any whole alignment.
std::optional<Section> search_legs(LegPricer& pricer, const Section& section,
                                   std::vector<Candidate> candidates,
                                   const LegSearchOptions& options);

/// The same without loops, as far as one more search can avoid them.
std::optional<Section> loopless_legs(LegPricer& pricer, const Section& section,
                                     const std::vector<Candidate>& candidates, double beam);

} // namespace corridor
