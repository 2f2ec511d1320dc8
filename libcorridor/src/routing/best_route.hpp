#pragma once

#include "search/alignment/problem.hpp"
#include "search/tiled/cheapest.hpp"

namespace corridor {

/// The route that a search gives, or what is known of why it gives none.
struct BestRoute {
    Path path{}; ///< of steps, or of legs if the settings straighten; empty for none

    /// What more searches for alignments between the same places can work from.
    std::shared_ptr<const AlignmentProblem> alignment{};

    bool is_proved = true;         ///< that there is none, where there is none
    std::optional<Cell> blocked{}; ///< how near to the end the limits let a route come, if known
};

/// What each bend adds to the objective: as a search for alignments settled it, if there was one.
inline BendCost bend_cost_of(const Objective& objective, const AlignmentProblem* alignment) {
    return alignment != nullptr ? alignment->bend_cost : objective.design().bend_cost.value_or(0);
}

} // namespace corridor
