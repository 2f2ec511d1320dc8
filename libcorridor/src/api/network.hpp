#pragma once

#include "api/outputs.hpp"
#include "api/request_parts.hpp"
#include "network/network.hpp"

namespace corridor {

/// What corridor-network(1) takes.
struct NetworkRequest {
    CostRequest costs;
    FileName places{"places"};
    FileName existing{"existing"};
    EndsRequest ends;   ///< only its snap and id field
    ShapeRequest shape; ///< but no limit or price on bends, and no price on grade
    Parameter<std::int64_t> seed{"seed", 1};
    std::optional<OutputRequest> output;

    void check() const;
};

Network run_network(const NetworkRequest& request, const Context& context);

} // namespace corridor
