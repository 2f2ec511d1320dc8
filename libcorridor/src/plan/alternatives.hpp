#pragma once

#include "alternatives/anneal/annealing.hpp"
#include "plan/site.hpp"
#include "routing/batch.hpp"

namespace corridor {

struct AnnealOptions {
    RouteSettings search{};
    Diversity diversity{}; ///< without a count, the paper's method gives every run's route
    AnnealMethod method = AnnealMethod::guided;
    Annealing annealing{};
    bool keeps_chain = false;

    /// Throws RangeError.
    void check_ranges() const;
    /// Throws UsageError for members that do not combine, or runs that would never end.
    void check(const Sharding& sharding) const;
};

struct Alternatives {
    RouteSet set;
    std::vector<TraceRow> trace{};
    std::vector<Route> chain{};   ///< the route of each row of the trace, if they were kept
    std::optional<Batch> batch{}; ///< if the work is in shards
};

/// Routes that are nearly as cheap as the best and really different, by annealing. `places` are the
/// start, any via places and the end; or only the via places, if `initial` has routes to start
/// from, which then give the ends. Throws NoRouteError.
Alternatives plan_alternatives(const Site& site, std::span<const Place> places,
                               const AnnealOptions& options, const Context& context,
                               const RouteSet& initial = {}, const Sharding& sharding = {});

} // namespace corridor
