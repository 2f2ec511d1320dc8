#pragma once

#include "search/alignment/ground_window.hpp"

#include <functional>

namespace corridor {

/// Which part of the ground round a cell is looked at.
struct FieldOfView {
    double reach = infinity; ///< columns or rows

    /// An offset is in view unless its dot product with one of these is below zero.
    std::array<Point, 2> sides{};
};

/// Calls visit(cell), until it returns false, for each open cell in view whose centre can be seen
/// from that of `from`. A line of sight may graze the corners of barriers. Cells on a diagonal come
/// twice.
void for_each_in_sight(const GroundWindow& ground, Cell from, const FieldOfView& view,
                       const std::function<bool(Cell)>& visit);

} // namespace corridor
