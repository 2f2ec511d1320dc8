#pragma once

#include "plane/cell.hpp"

#include <array>
#include <string>

namespace corridor {

/// Two places to join, as one row of a batch.
struct Pair {
    std::string id;
    Cell from{};
    Cell to{};
    std::array<Point, 2> as_given{};
    bool is_snapped = false;
    std::string problem{}; ///< why an end has no cell, if one has none
};

} // namespace corridor
