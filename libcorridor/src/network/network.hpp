#pragma once

#include "route/route_set.hpp"
#include "routing/place.hpp"

#include <cstdint>

namespace corridor {

inline constexpr std::size_t most_network_places = 10'000;

struct Network {
    RouteSet links{};
    std::vector<std::string> failures{}; ///< a message for each place that is not joined
    bool is_exact = false;
};

/// The cheapest tree that can be found between the parts of a place, and to `existing`, which may
/// be empty. Where they fall apart, it is that of `existing`, or else of most of them.
Network cheapest_network(const Objective& objective, const Place& places, const Region& existing,
                         std::uint64_t seed, const Context& context);

} // namespace corridor
