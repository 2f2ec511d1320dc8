#pragma once

#include "search/model/objective.hpp"

namespace corridor {

struct HeadingResult {
    std::optional<Path> path;
    /// Why the result may not be the best, or why a missing route may exist; empty if it is exact.
    std::string inexact_reason{};
};

/// The cheapest route through `stops`, in order, that keeps the limits on turns and legs and pays
/// `bend_cost` for each bend. Between two stops it never touches itself.
HeadingResult search_with_headings(const Objective& objective, std::span<const Region> stops,
                                   double bend_cost);

} // namespace corridor
