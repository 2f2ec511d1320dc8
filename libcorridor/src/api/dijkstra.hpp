#pragma once

#include "alternatives/route_set.hpp"
#include "api/outputs.hpp"
#include "api/request_parts.hpp"
#include "routing/pairs.hpp"

namespace corridor {

/// What corridor-dijkstra(1) takes.
struct DijkstraRequest {
    CostRequest costs;
    EndsRequest ends;
    Parameter<std::vector<PlaceSource>> via{"via"};
    Parameter<double> max_cost{"max-cost", infinity};
    ShapeRequest shape;

    Parameter<int> alternatives{"alternatives"};
    Parameter<ClassicMethod> method{"method", ClassicMethod::penalty};
    DiversityRequest diversity;
    FileName tradeoff{"tradeoff"};
    Parameter<int> tradeoff_routes{"tradeoff-routes", 1000};
    FileName pairs{"pairs"};
    Parameter<Each> each{"each"};
    ShardRequest shards;

    std::optional<OutputRequest> output;
    FileName accumulated{"accumulated"};
    FileName allocation{"allocation"};
    FileName bends{"bends"};

    void check() const;
};

struct DijkstraResult : RoutesResult {
    std::size_t pairs = 0; ///< how many were tried
    std::vector<std::string>
        failures{}; ///< a message for each without a route; the rest are written
};

DijkstraResult run_dijkstra(const DijkstraRequest& request, const Context& context);

} // namespace corridor
