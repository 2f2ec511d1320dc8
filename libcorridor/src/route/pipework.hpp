#pragma once

#include "plane/capsule.hpp"

#include <optional>
#include <vector>

namespace corridor {

/// A pump station or a pressure reducer.
struct PumpStation {
    double chainage = 0;
    bool is_pump = true;
    double head = 0; ///< metres of the liquid that it adds, or takes off

    double rise() const { return is_pump ? head : -head; }
    const char* kind() const { return is_pump ? "pump" : "reducer"; }
};

/// What is built along a pipeline, in order. A part that is absent has yet to be designed.
struct Pipework {
    std::optional<std::vector<PumpStation>> stations{};
    std::optional<std::vector<Interval>> drills{}; ///< chainages
};

/// A drill passes under a line that is more than so many metres from both its ends.
inline constexpr double least_drill_overlap = 0.01;

} // namespace corridor
