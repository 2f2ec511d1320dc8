#pragma once

#include "cost/cost_layers.hpp"
#include "grid/cached_raster.hpp"

#include <optional>
#include <string>
#include <vector>

namespace corridor {

// What could go wrong with a choice of route. Routes are known by their index in the study.

/// What is left if a disc on a group's lead is refused.
struct Refusal {
    double chainage = 0;
    Point centre;
    bool is_at_a_stop = false;           ///< the disc holds an end or a via place
    std::vector<std::size_t> avoiding{}; ///< feasible routes
    std::optional<std::size_t> cheapest{};
    std::optional<double> extra{}; ///< of the cheapest
    std::optional<double> optimum{};
    std::optional<double> rise{}; ///< the share by which that is above the optimum with no refusal
};

/// What becomes the best route when one weight is multiplied by more, or less, than a factor.
struct Switch {
    double factor = 1;
    std::size_t route = 0;
};

struct BreakEven {
    std::size_t group = 0;
    std::size_t weight = 0;
    std::optional<Switch> lower{};
    std::optional<Switch> upper{};
};

/// Draws of the weights of a recipe, in the order of `Factors`.
struct Uncertainty {
    struct Weight {
        std::string name;
        double share = 0;
        bool counts = true; ///< it is not zero, and does more than forbid
    };

    std::vector<Weight> weights{};
    std::vector<Factors> draws{};
    std::vector<BreakEven> break_evens{};
    std::vector<std::optional<std::size_t>> winners{}; ///< of each draw, if there is one group
    std::vector<double> optima{};                      ///< likewise, if they were searched for
    CachedRasterPtr likelihood{};
};

} // namespace corridor
