#pragma once

#include "plane/cell.hpp"

namespace corridor {

/// The value at a pixel position, interpolated between the centres round it. `at(cell)` gives a
/// cell's value. Infinite where the cell under the position is; other voids are left out.
template <typename Lookup> double interpolate(Point pixel, Lookup at) {
    if (at(cell_at(pixel)) == infinity) {
        return infinity;
    }
    const Cell corner = cell_at(pixel - Point{0.5, 0.5});
    const Point share = pixel - centre_of(corner);
    double sum = 0;
    double weights = 0;
    for (const Cell step : {Cell{0, 0}, {1, 0}, {0, 1}, {1, 1}}) {
        const double weight =
            (step.x == 1 ? share.x : 1 - share.x) * (step.y == 1 ? share.y : 1 - share.y);
        if (const double value = weight > 0 ? at(corner + step) : infinity; value < infinity) {
            sum += weight * value;
            weights += weight;
        }
    }
    return sum / weights;
}

} // namespace corridor
