#include "cost/raster_outline.hpp"

#include "grid/burn.hpp"
#include "io/vector/shape_projector.hpp"

namespace corridor {
namespace {

/// The parts of the source that may be near the grid, with one more column and row than it has.
std::vector<Window> windows_near(const Grid& source, const std::vector<Box>& boxes) {
    const Window all{0, 0, source.columns() + 1, source.rows() + 1};
    if (boxes.empty()) {
        return {all};
    }
    std::vector<Window> windows;
    for (const auto& [least, greatest] : boxes) {
        Window window;
        for (const Point corner : {least, greatest, {least.x, greatest.y}, {greatest.x, least.y}}) {
            window = window.joined(Window::of(cell_at(source.to_pixel(corner))));
        }
        windows.push_back(window.grown({1, 1}).clipped(all));
    }
    return windows;
}

/// The left and top sides of the cells of `block` that part picked cells from others.
std::vector<Line> edges_in(const Window& block, const RasterSource& source,
                           const std::function<bool(double)>& picked, bool rings_the_world) {
    const Window area{block.left - 1, block.top - 1, block.right, block.bottom};
    const std::vector<double> values = source.values(area);
    std::vector<char> marks(values.size());
    std::transform(values.begin(), values.end(), marks.begin(), std::cref(picked));
    const int columns = source.grid().columns();
    const bool beyond = picked(infinity);
    std::vector<Line> edges;
    const auto follow = [&](Cell cell, Cell along) {
        for (bool in_edge = false; block.contains(cell); cell = cell + along) {
            const bool at_seam = along.y == 1 && (cell.x == 0 || cell.x == columns);
            const bool differs =
                marks[area.offset(cell)] != marks[area.offset(cell - Cell{along.y, along.x})] &&
                !(at_seam && beyond && rings_the_world);
            if (differs && !in_edge) {
                edges.emplace_back(2, source.grid().to_map(as_point(cell)));
            }
            if (differs) {
                edges.back().back() = source.grid().to_map(as_point(cell + along));
            }
            in_edge = differs;
        }
    };
    for (int y = block.top; y < block.bottom; ++y) {
        follow({block.left, y}, {1, 0});
    }
    for (int x = block.left; x < block.right; ++x) {
        follow({x, block.top}, {0, 1});
    }
    return edges;
}

} // namespace

Region cells_round_outline(const RasterSource& source, const std::function<bool(double)>& picked,
                           double distance, const Grid& grid) {
    const Grid& own = source.grid();
    ShapeProjector projector(own.crs(), grid, distance);
    const double period = longitude_period(own.crs());
    const bool rings_the_world =
        period > 0 && std::abs(own.affine()[1]) * (own.columns() + 0.5) > period;
    Region::Builder all;
    for (const Window& window : windows_near(own, projector.neighbourhoods())) {
        for (const Window& block : split_window(window, {256, 256})) {
            all.add(burnt_region([&](const SpanSink& sink) {
                for (Line& edge : edges_in(block, source, picked, rings_the_world)) {
                    const Shape near =
                        projector.project({{}, {std::move(edge)}, {}}).value_or(Shape{});
                    for (const Line& line : near.lines) {
                        burn_reached(line, distance, grid, grid.window(), sink);
                    }
                }
            }));
        }
    }
    return all.build();
}

} // namespace corridor
