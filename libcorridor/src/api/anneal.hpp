#pragma once

#include "api/outputs.hpp"
#include "api/request_parts.hpp"

namespace corridor {

enum class AnnealMethod { guided, paper };

/// What corridor-anneal(1) takes.
struct AnnealRequest {
    CostRequest costs;
    EndsRequest ends;
    Parameter<std::vector<PlaceSource>> via{"via"};
    FileName initial{"initial"};
    ShapeRequest shape;
    Parameter<int> routes{"routes", Diversity{}.count};
    DiversityRequest diversity;
    Parameter<double> fallback{"fallback"};

    Parameter<AnnealMethod> method{"method", AnnealMethod::guided};

    Parameter<std::int64_t> seed{"seed", 1};
    Parameter<int> runs{"runs"};
    Parameter<double> first_temperature{"t0"};
    Parameter<double> last_temperature{"tf"};
    Parameter<double> cooling{"beta"};
    Parameter<int> chain_length{"chain-length"};
    Parameter<double> segment{"segment"};
    ShardRequest shards;

    std::optional<OutputRequest> output;
    FileName trace{"trace"};
    Flag keep_chain{"keep-chain"};
    FileName bends{"bends"};

    void check() const;
};

RoutesResult run_anneal(const AnnealRequest& request, const Context& context);

} // namespace corridor
