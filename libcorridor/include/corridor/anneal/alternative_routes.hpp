#pragma once

#include <corridor/search/cheapest_route.hpp>

#include <cstdint>
#include <optional>

namespace corridor {

/// As corridor-anneal's options of the same names. Later releases may add members at the end.
struct AlternativeOptions {
    int routes = 5;
    std::optional<double> separation{};
    double max_overlap = 0.5;
    std::optional<double> max_stretch{};
    double effort = 1;
    std::int64_t seed = 1;
};

/// What corridor-anneal finds: the cheapest route, then others that really differ; fewer than asked
/// for if no more can be found. Throws as `cheapest_route` does, and UsageError for a bad option.
std::vector<PricedRoute> alternative_routes(const CostRaster& costs, Point from, Point to,
                                            const AlternativeOptions& options = {});

} // namespace corridor
