#pragma once

#include "api/outputs.hpp"
#include "api/request_parts.hpp"

namespace corridor {

/// What corridor-bfs(1) takes.
struct BfsRequest {
    CostRequest costs;
    EndsRequest ends;
    Neighbours neighbours;
    std::optional<OutputRequest> output;

    void check() const;
};

RoutesResult run_bfs(const BfsRequest& request, const Context& context);

} // namespace corridor
