#pragma once

#include "alternatives/set_builder.hpp"
#include "plan/site.hpp"
#include "routing/batch.hpp"
#include "routing/pairs.hpp"

namespace corridor {

// `places` are the start, any via places and the end. Where there is no route between them, a call
// throws NoRouteError, which says why.

struct RouteOptions {
    RouteSettings search{};
    double max_cost = infinity;
    Diversity diversity{}; ///< with a count, alternatives are found too
    ClassicMethod method = ClassicMethod::penalty;

    /// Throws RangeError.
    void check_ranges() const;
};

/// The best route.
RouteSet plan_route(const Site& site, std::span<const Place> places, const RouteOptions& options,
                    const Context& context);

/// The cost-blind route of fewest steps, between two places. It minds no design or crossing lines.
RouteSet plan_fewest_steps(const Site& site, std::span<const Place> places,
                           const RouteSettings& search, const Context& context);

inline constexpr Range tradeoff_routes_range{2, 100'000, "a whole number from 2 to 100000"};

/// Up to `most` routes that trade the site's costs against `other`, on the same grid.
RouteSet plan_tradeoff(const Site& site, const RasterSourcePtr& other,
                       std::span<const Place> places, const RouteSettings& search, int most,
                       const Context& context);

/// Many pairs of places.
struct PairList {
    std::vector<Pair> pairs{};
    std::vector<Place> ends{}; ///< if `pairs_of_each` made the pairs from these two
    Each each = Each::both;
    /// As in `PairRequest`. It is needed only if a pair was snapped.
    std::function<bool(Pair& pair)> snap_again{};
};

struct PairRoutes {
    RouteSet set;
    std::size_t tried = 0;
    std::vector<std::string> failures{}; ///< a message for each pair without a route
    std::optional<Batch> batch{};        ///< if the work is in shards
};

/// What `plan_route` finds, for each pair.
PairRoutes plan_pairs(const Site& site, const PairList& list, const RouteOptions& options,
                      const Sharding& sharding, const Context& context);

} // namespace corridor
