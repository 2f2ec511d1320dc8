#include "alternatives/anneal/schedule.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>

namespace corridor {

std::vector<double> Schedule::temperatures() const {
    if (!(first > last && cooling < 1)) {
        throw UsageError(fmt::format("the temperature must fall: --t0 ({:g}) must be above --tf "
                                     "({:g}), and --beta ({:g}) below 1.",
                                     first, last, cooling));
    }
    const double steps = std::log(last / first) / std::log(cooling);
    if (steps > 1e6 || steps * chain_length > 1e9) {
        throw UsageError(
            fmt::format("this schedule has {:.3g} temperatures and {:.3g} moves, and the "
                        "limits are a million and a billion. Lower --beta or --chain-length.",
                        steps, steps * chain_length));
    }
    std::vector<double> all;
    for (double temperature = first; temperature > last; temperature *= cooling) {
        all.push_back(temperature);
    }
    return all;
}

} // namespace corridor
