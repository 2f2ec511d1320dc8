#pragma once

#include "route/price.hpp"

namespace corridor {

/// A priced route, as a routes file holds it.
struct Route {
    Line line; ///< in pixel coordinates
    Price price{};
    std::string method{};
    std::optional<double> stretch{};
    std::optional<double> objective{};  ///< what was minimised, where that is not the cost
    std::optional<double> other_cost{}; ///< on the second raster of a trade-off
    std::optional<std::string> pair_id{};
    std::optional<std::int64_t> run{};
    std::optional<std::int64_t> seed{};
    std::int64_t id = 0; ///< as read; writing numbers routes in order
    std::string name{};  ///< as read from a drawn route; never written
};

/// A cost over the optimum. Of a route that costs more than a free one, nothing can be said.
inline std::optional<double> stretch_of(double cost, double optimum) {
    if (optimum > 0) {
        return cost / optimum;
    }
    return cost == 0 ? std::optional(1.0) : std::nullopt;
}

} // namespace corridor
