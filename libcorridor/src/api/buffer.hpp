#pragma once

#include "api/request_parts.hpp"
#include "io/output/output.hpp"

namespace corridor {

/// What corridor-buffer(1) takes.
struct BufferRequest {
    std::vector<std::string> routes; ///< one file, unless the ends are given
    Parameter<double> width{"width"};
    FileName like{"like"};

    Parameter<double> within{"within"};
    Parameter<double> within_cost{"within-cost"};
    CostRequest costs;
    DemRequest dem;
    DesignRequest design; ///< only its grade table
    Neighbours neighbours;
    EndsRequest ends;

    OutputRequest output;

    /// "5%", or the cost.
    std::string margin() const;
    void check() const;
};

/// A strip has no figures, so this is of a cost corridor.
struct BufferResult {
    std::size_t cells = 0;
    double optimum = 0;
};

std::optional<BufferResult> run_buffer(const BufferRequest& request, const Context& context);

} // namespace corridor
