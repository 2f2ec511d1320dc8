#pragma once

#include "grid/grid.hpp"
#include "grid/region.hpp"

#include <functional>

// Shapes, in pixel coordinates, to cells. Runs are clipped to `window` and may overlap.

namespace corridor {

using SpanSink = std::function<void(int y, Span span)>;

/// The cells whose centres lie in the polygon. A centre on the outline goes as in GDAL.
void burn_interior(const Polygon& polygon, const Window& window, const SpanSink& sink);

/// An edge-connected chain of cells along the line, which no route can cross without entering.
void burn_line(const Line& line, const Window& window, const SpanSink& sink);

/// The cells whose centres lie within `distance` metres of the line, which may be one point.
void burn_near(const Line& line, double distance, const Grid& grid, const Window& window,
               const SpanSink& sink);

/// The cells of which any part lies nearer than `distance` metres to the line.
void burn_reached(const Line& line, double distance, const Grid& grid, const Window& window,
                  const SpanSink& sink);

/// Every cell that a shape covers or passes through, so that nothing is too thin to count.
/// A polygon does not burn the cells that it merely borders.
void burn_touched(const Shape& shape, const Window& window, const SpanSink& sink);

/// The cells that `burn` gives to its sink.
Region burnt_region(const std::function<void(const SpanSink&)>& burn);

/// The cells of the grid that `burn_near` gives.
inline Region region_near(const Line& line, double distance, const Grid& grid) {
    return burnt_region(
        [&](const SpanSink& sink) { burn_near(line, distance, grid, grid.window(), sink); });
}

} // namespace corridor
