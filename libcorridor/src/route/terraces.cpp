#include "route/terraces.hpp"

#include <cmath>
#include <set>

namespace corridor {
namespace {

/// Each height as a straight line gives it, fitted to those within `radius` cells along a row or a
/// column. A mean would be too low or too high beside an edge or a void.
std::vector<double> fitted_along(const std::vector<double>& heights, const Window& area, Cell along,
                                 int radius) {
    std::vector<double> fitted = heights;
    for_each_cell(area, [&](Cell cell) {
        double& own = fitted[area.offset(cell)];
        double count = 0;
        Point sum; // of steps, and of rises
        Point sum_by_steps;
        for (int steps = -radius; steps <= radius && own < infinity; ++steps) {
            const Cell other = cell + Cell{along.x * steps, along.y * steps};
            if (area.contains(other) && heights[area.offset(other)] < infinity) {
                const Point sample{1.0 * steps, heights[area.offset(other)] - own};
                ++count;
                sum = sum + sample;
                sum_by_steps = sum_by_steps + sample * steps;
            }
        }
        own += count > 1 ? cross(sum_by_steps, sum) / (count * sum_by_steps.x - sum.x * sum.x) : 0;
    });
    return fitted;
}

} // namespace

std::optional<HeightUnit> terraces_along(std::span<const Cell> cells, const CachedRaster& heights) {
    constexpr double tolerance = 2e-3; // of a unit, for heights that were converted as floats
    for (const HeightUnit unit : {HeightUnit{}, HeightUnit{0.3048, "feet"}}) {
        // The heights of the treads: cells that are level with their neighbours in a row and a
        // column. An even slope has none, however round its figures are.
        std::set<double> levels;
        int whole_less_others = 0; // a lake may have been levelled at any height
        for (const Cell cell : cells) {
            const double height = heights.at(cell);
            const auto is_level = [&](Cell way) {
                return heights.at(cell + way) == height || heights.at(cell - way) == height;
            };
            if (height < infinity && is_level({1, 0}) && is_level({0, 1})) {
                const double level = std::round(height / unit.metres);
                const bool is_whole = std::abs(height / unit.metres - level) < tolerance;
                whole_less_others += is_whole ? 1 : -1;
                if (is_whole) {
                    levels.insert(level);
                }
            }
        }
        if (whole_less_others > 0 &&
            std::ranges::any_of(levels, [&](double level) { return levels.contains(level + 1); })) {
            return unit;
        }
    }
    return std::nullopt;
}

double gentlest_limit(const Design& design) {
    const auto& table = design.grade_table;
    return table ? std::min({design.max_grade, std::abs(table->rows().front().grade),
                             std::abs(table->rows().back().grade)})
                 : design.max_grade;
}

RasterSourcePtr without_terraces(CachedRasterPtr heights, const HeightUnit& unit, int radius) {
    const Grid grid = heights->grid();
    return computed_raster(grid, [heights = std::move(heights), half = unit.metres / 2,
                                  radius](const Window& window, Plane<double> out) {
        const Window area = window.grown({radius, radius});
        const std::vector<double> stored = heights->values(area);
        const std::vector<double> fitted =
            fitted_along(fitted_along(stored, area, {1, 0}, radius), area, {0, 1}, radius);
        for_each_cell(window, [&](Cell cell) {
            const double height = stored[area.offset(cell)];

            out[cell - window.origin()] =
                std::clamp(fitted[area.offset(cell)], height - half, height + half);
        });
    });
}

} // namespace corridor
