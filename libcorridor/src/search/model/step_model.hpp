#pragma once

#include "route/price.hpp"
#include "search/model/term.hpp"

namespace corridor {

/// Which steps a route may take, and what each costs.
struct StepModel {
    RasterSourcePtr costs;
    int neighbours = 8;
    Pricing pricing{};

    /// Every step is 1 long, and a diagonal very slightly more, so that on costs of 1 the cheapest
    /// route is the shortest of those with fewest steps. For 4 and 8 neighbours.
    bool counts_steps = false;

    std::vector<TermPtr> terms{};

    const Grid& grid() const { return costs->grid(); }

    /// Whether the terms, if there are any, leave most steps as they are.
    bool has_only_sparse_terms() const {
        return std::all_of(terms.begin(), terms.end(),
                           [](const TermPtr& term) { return term->charge_finder() != nullptr; });
    }

    /// Whether some step costs more one way than the other.
    bool is_directed() const {
        return pricing.step_cost == StepCost::cell ||
               std::any_of(terms.begin(), terms.end(),
                           [](const TermPtr& term) { return term->is_directed(); });
    }
};

} // namespace corridor
