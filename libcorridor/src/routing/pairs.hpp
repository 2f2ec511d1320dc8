#pragma once

#include "grid/region.hpp"
#include "plane/cell.hpp"
#include "route/route.hpp"
#include "routing/batch.hpp"
#include "routing/place.hpp"
#include "routing/router.hpp"

#include <array>
#include <memory>
#include <string>

namespace corridor {

/// Two places to join, as one of a batch.
struct Pair {
    using Cells = std::shared_ptr<const Region>;

    std::string id;
    Cells from = std::make_shared<Region>();
    Cells to = from;
    /// Pairs with the same key have the same start, and share a search.
    std::uint64_t key = 0;
    bool shares_end = false; ///< or else the same end
    std::array<Point, 2> as_given{};
    bool is_snapped = false;
    std::string problem{};        ///< why an end has no cell, if one has none
    std::array<Line, 2> points{}; ///< of each end, for exact ends; in pixel coordinates
    /// The lines of each end that is one feature; null if it has none.
    std::array<std::shared_ptr<const std::vector<Line>>, 2> lines{};
    /// If set, takes the pair's own feature out of its other end. That is too large to hold for
    /// each.
    std::function<void(Pair&)> leave_itself_out{};
};

inline constexpr std::size_t most_pairs = 1'000'000;

inline std::string pair_id_of(Each each, const std::string& from, const std::string& to) {
    return each == Each::both ? from + " to " + to : each == Each::from ? from : to;
}

/// A pair for each feature of one end, with the whole of the other, or for every two features.
/// Within one file, no feature is paired with itself.
std::vector<Pair> pairs_of_each(const Place& from, const Place& to, Each each, bool are_one_file);

/// Notes the features that each route of such pairs joins. They may overlap, so its pair says
/// which.
void mark_pair_ends(std::vector<Route>& routes, std::span<const Place> ends, Each each);

/// Text that differs between any two different lists of pairs of cells.
std::string describe(const std::vector<Pair>& pairs);

struct PairRequest {
    double max_cost = infinity;
    Shard shard{};
    /// Makes a pair's routes from its best one.
    std::function<std::vector<Route>(const Objective& objective, BestRoute best,
                                     std::span<const Region> ends, const Pair& pair)>
        finish;
    /// Moves the ends of a snapped pair without a route to where they join, if there is such
    /// ground.
    std::function<bool(Pair& pair)> snap_again;
};

struct PairResults {
    std::vector<Route> routes;
    std::vector<std::string> failures; ///< a message for each pair without a route
    std::size_t tried = 0;
};

/// Routes the shard's share of the pairs, on the context's threads. Pairs with one start share a
/// search.
PairResults route_pairs(const Objective& objective, const std::vector<Pair>& pairs,
                        const PairRequest& request, const Context& context);

/// The results of a whole batch, from the routes of all its shards.
PairResults merged_pairs(const std::vector<Pair>& pairs, std::vector<Route> routes);

} // namespace corridor
