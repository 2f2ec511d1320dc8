#pragma once

#include "plan/site.hpp"

namespace corridor::testing {

/// A synthetic raster of 10 m cells, in memory.
inline CachedRasterPtr raster_of(int columns, int rows, const std::function<double(Cell)>& value) {
    return std::make_shared<CachedRaster>(computed_raster(
        Grid(columns, rows, {0, 10, 0, 10.0 * rows, 0, -10}),
        [value](const Window& window, Plane<double> out) {
            for_each_cell(window, [&](Cell cell) { out[cell - window.origin()] = value(cell); });
        }));
}

/// Costs from 1 to 3, in patches some hundred metres across.
inline double patchy(Cell cell) { return 2 + std::sin(cell.x / 7.0) * std::cos(cell.y / 5.0); }

inline void add_lines(Site& site, const std::vector<CrossingLine>& lines) {
    site.crossing_lines = std::make_shared<CrossingLines>(
        [lines](const CrossingIndex::Sink& sink) { std::ranges::for_each(lines, sink); },
        site.grid());
}

inline Place place_at(Cell cell) { return {{{.id = 1, .cells = Region(cell)}}, Region(cell)}; }

inline std::vector<Place> places_at(const Path& cells) {
    std::vector<Place> places(cells.size());
    std::ranges::transform(cells, places.begin(), place_at);
    return places;
}

} // namespace corridor::testing
