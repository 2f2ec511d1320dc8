#pragma once

#include "search/model/objective.hpp"
#include "search/tiled/cheapest.hpp"

namespace corridor {

struct HeadingResult {
    std::optional<Path> path;
    /// Why the result may not be the best, or why a missing route may exist; empty if it is exact.
    std::string inexact_reason{};

    /// Without a route, how near to the end the limits on bends let one come.
    std::optional<Cell> blocked{};
};

/// The cheapest route through `stops`, in order, that keeps the limits on turns and legs and pays
/// `bend_cost` for each bend. Between two stops it never touches itself.
HeadingResult search_with_headings(const Objective& objective, std::span<const Region> stops,
                                   const BendCost& bend_cost, const SearchOptions& options = {});

} // namespace corridor
