#pragma once

#include "routing/best_route.hpp"

namespace corridor {

enum class Aim {
    best,
    any ///< only to learn whether there is one, which it looks for less long
};

/// The best alignment through `stops` that can be found, within all the objective's limits. The
/// stops must outlive the result. It is no worse than any of `known` that keeps the limits.
BestRoute alignment_route(const Objective& objective, std::span<const Region> stops,
                          const SearchOptions& options, const Context& context, Aim aim = Aim::best,
                          std::span<const Path> known = {});

/// Few legs in place of a route on the grid, without limits on bends, that keep close to it. At the
/// default bend cost they cost no more than it does.
Path straightened(const AlignmentProblem& problem, const Path& on_grid);

} // namespace corridor
