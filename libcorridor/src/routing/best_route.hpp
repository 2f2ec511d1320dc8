#pragma once

#include "search/alignment/problem.hpp"
#include "search/tiled/cheapest.hpp"

namespace corridor {

/// The route that a search gives, or what is known of why it gives none.
struct BestRoute {
    Path path{};          ///< of steps, or of legs if the settings straighten; empty for none
    BendCost bend_cost{}; ///< what each bend added to the objective

    /// What more searches for alignments between the same places can work from.
    std::shared_ptr<const AlignmentProblem> alignment{};

    bool is_proved = true;         ///< that there is none, where there is none
    std::optional<Cell> blocked{}; ///< how near to the end the limits let a route come, if known
};

} // namespace corridor
