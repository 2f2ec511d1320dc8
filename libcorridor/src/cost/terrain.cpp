#include "cost/terrain.hpp"

#include <numbers>

namespace corridor {
namespace {

/// The rise per cell in the direction `along`, where some neighbours are void.
double rise_among_voids(const double* centre, std::ptrdiff_t along, std::ptrdiff_t across) {
    double sum = 0;
    double weights = 0;
    for (const int side : {-1, 0, 1}) {
        const double* middle = centre + side * across;
        for (const double rise : {(middle[along] - middle[-along]) / 2, middle[along] - *middle,
                                  *middle - middle[-along]}) {
            if (std::isfinite(rise)) {
                sum += (side == 0 ? 2 : 1) * rise;
                weights += side == 0 ? 2 : 1;
                break;
            }
        }
    }
    return weights > 0 ? sum / weights : 0;
}

double rise(const double* centre, std::ptrdiff_t along, std::ptrdiff_t across) {
    const auto line = [across](const double* middle) {
        return middle[-across] + 2 * *middle + middle[across];
    };
    const double whole = (line(centre + along) - line(centre - along)) / 8;
    return std::isfinite(whole) ? whole : rise_among_voids(centre, along, across);
}

} // namespace

TerrainCosts with_elevation_defaults(TerrainCosts costs, const RasterSource& heights,
                                     const Context& context) {
    if (costs.elevation_weight && (costs.elevation_base || *costs.elevation_weight == 0)) {
        costs.elevation_base = costs.elevation_base.value_or(0);
        return costs;
    }
    const std::vector<Window> blocks = split_window(heights.grid().window(), heights.block_size());
    std::mutex mutex;
    Interval allowed;
    parallel_for(blocks.size(), context, "reading heights", [&](std::size_t index) {
        const double limit = std::min(costs.max_elevation, std::numeric_limits<double>::max());
        Interval range;
        for (const double height : heights.values(blocks[index])) {
            range.low = std::min(range.low, height);
            range.high = std::max(range.high, height <= limit ? height : -infinity);
        }
        const std::scoped_lock lock(mutex);
        allowed = {std::min(allowed.low, range.low), std::max(allowed.high, range.high)};
    });
    const double base = costs.elevation_base.value_or(allowed.empty() ? 0 : allowed.low);
    costs.elevation_base = base;
    costs.elevation_weight =
        costs.elevation_weight.value_or(allowed.high > base ? 1 / (allowed.high - base) : 0);
    return costs;
}

std::vector<double> slopes_of(const std::vector<double>& heights, const Window& window,
                              const Grid& grid) {
    const Window area = window.grown({1, 1});
    std::vector<double> slopes(window.size());
    auto slope = slopes.begin();
    for (int y = window.top; y < window.bottom; ++y) {
        const CellScale& scale = grid.scale(y);
        const double per_area = 1 / std::abs(cross(scale.column, scale.row));
        const double* centre = &heights[area.offset({window.left, y})];
        for (int x = 0; x < window.width(); ++x, ++centre) {
            const Point gradient = scale.row * rise(centre, 1, area.width()) -
                                   scale.column * rise(centre, area.width(), 1);
            *slope++ = std::atan(norm(gradient) * per_area) * (180 / std::numbers::pi);
        }
    }
    return slopes;
}

} // namespace corridor
