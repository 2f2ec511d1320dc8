#pragma once

#include "network/network.hpp"
#include "plan/site.hpp"

namespace corridor {

struct NetworkOptions {
    RouteSettings search{}; ///< with no limit or price on bends, and no price on grade
    std::int64_t seed = 1;
};

/// The cheapest tree that can be found between the parts of a place, and to the cells of
/// `existing`, of which there may be none. A part that lies in separate patches is no bridge
/// between them.
Network plan_network(const Site& site, const Place& places, const Place& existing,
                     const NetworkOptions& options, const Context& context);

} // namespace corridor
