#pragma once

#include "api/request_parts.hpp"
#include "stats/printout.hpp"
#include "stats/uncertainty.hpp"

namespace corridor {

/// What corridor-stats(1) takes.
struct StatsRequest {
    CostRequest costs;
    std::vector<std::string> routes;
    DesignRequest design;

    Parameter<Format> format{"format"};
    Parameter<Part> table{"table"};
    FileName baseline{"baseline"};
    DemRequest dem;
    FileName rules{"rules"};
    Parameter<double> separation{"separation"};
    Parameter<double> fallback{"fallback"};
    Parameter<double> refusal{"refusal"};
    Parameter<double> uncertainty{"uncertainty"};
    Parameter<int> draws{"draws", UncertaintyRequest{}.draws};
    Parameter<std::int64_t> seed{"seed", UncertaintyRequest{}.seed};
    FileName likelihood{"likelihood"};
    FileName other_cost{"other-cost"};
    Parameter<std::string> other_name{"other-name", Labels{}.other_cost};
    Parameter<std::string> unit{"unit"};
    Flag no_stretch{"no-stretch"};
    Flag no_overlap{"no-overlap"};

    OutputRequest output;
    FileName html{"html"};
    FileName map{"map"};
    Parameter<std::string> title{"title"};
    FileName trace{"trace"};
    FileName crossings{"crossings"};
    FileName profile{"profile"};

    void check() const;
};

/// The result refers to `context`, which must outlive it.
Study run_stats(const StatsRequest& request, const Context& context);

} // namespace corridor
