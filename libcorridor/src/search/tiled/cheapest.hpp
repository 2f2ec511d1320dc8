#pragma once

#include "search/model/term.hpp"
#include "search/tiled/tile.hpp"

namespace corridor {

struct SearchOptions {
    double max_cost = infinity; ///< a costlier route counts as none
    int threads = 1;            ///< the result does not depend on them
    std::function<void(double share)> progress{};
    bool passes_once = false; ///< no other search will want the same ground, so it is not kept
};

struct Found {
    Path path;
    double total = 0;     ///< as the search summed it; `price_line` gives the cost to report
    std::size_t work = 0; ///< tiles visited: a measure of time that is the same on every machine
    /// Some step is free, or lost in rounding, so that the totals did not decide the way there.
    bool has_ties = false;
};

/// The cheapest route from any passable cell of `from` to any of `to`, exactly.
std::optional<Found> cheapest_path(const StepModel& model, const Region& from, const Region& to,
                                   const SearchOptions& options = {});

/// The cheapest route to each of `targets`, from one search. Backward, they run from the targets.
std::vector<std::optional<Found>> cheapest_paths(const StepModel& model, const Region& from,
                                                 std::span<const Region> targets, double max_cost,
                                                 Direction direction = Direction::forward);

/// The cheapest route that passes some cell of each of `stops`, in order, exactly. It may double
/// back from one.
std::optional<Found> cheapest_path_via(const StepModel& model, std::span<const Region> stops,
                                       const SearchOptions& options = {});

enum class End { start, end };

/// Of two ends with no route between them, the one with less ground to roam.
End shut_in_end(const StepModel& model, const Region& from, const Region& to);

} // namespace corridor
