#pragma once

#include "grid/region.hpp"
#include "plane/cell.hpp"

#include <array>
#include <memory>
#include <string>

namespace corridor {

/// Two places to join, as one of a batch.
struct Pair {
    using Cells = std::shared_ptr<const Region>;

    std::string id;
    Cells from = std::make_shared<Region>();
    Cells to = from;
    /// Pairs with the same key have the same start, and share a search.
    std::uint64_t key = 0;
    bool shares_end = false; ///< or else the same end
    std::array<Point, 2> as_given{};
    bool is_snapped = false;
    std::string problem{}; ///< why an end has no cell, if one has none
};

} // namespace corridor
