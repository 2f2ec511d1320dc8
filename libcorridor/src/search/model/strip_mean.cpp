#include "search/model/strip_mean.hpp"

#include "plane/capsule.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>

#include <utility>

namespace corridor {
namespace {

/// A weighted sum over a disc is a sum of a few of each row's running totals.
struct Tap {
    Cell offset;
    double weight = 0;
};

std::vector<Tap> taps_of(double radius, const CellScale& scale, Cell reach) {
    constexpr int slices = 16;
    std::vector<Tap> taps;
    for (int y = -reach.y; y <= reach.y; ++y) {
        std::array<Interval, slices> chords;
        for (int slice = 0; slice < slices; ++slice) {
            chords[slice] = inside_capsule(scale.metres({0, y - 0.5 + (slice + 0.5) / slices}),
                                           scale.column, {}, radius);
        }
        double before = 0;
        for (int x = -reach.x; x <= reach.x + 1; ++x) {
            double covered = 0;
            for (const Interval& chord : chords) {
                covered +=
                    std::max(std::min(chord.high, x + 0.5) - std::max(chord.low, x - 0.5), 0.0);
            }
            covered = x > reach.x ? 0 : covered;
            if (covered != before) {
                taps.push_back({{x, y}, before - covered});
            }
            before = covered;
        }
    }
    return taps;
}

void average(const CachedRaster& ground, double radius, const Window& window, Plane<double> out) {
    const Grid& grid = ground.grid();
    const Cell reach = grid.reach(radius, window);
    const Window area = window.grown(reach + Cell{1, 0});
    std::vector<double> costs = ground.values(area);
    std::vector<double> counts(costs.size());
    for (int y = area.top; y < area.bottom; ++y) {
        double cost = 0;
        double count = 0;
        for (std::size_t at = area.offset({area.left, y}); at < area.offset({area.right, y});
             ++at) {
            const double value = std::exchange(costs[at], cost);
            counts[at] = count;
            cost += value < infinity ? value : 0;
            count += value < infinity ? 1 : 0;
        }
    }
    std::vector<Tap> taps;
    for (int y = window.top; y < window.bottom; ++y) {
        if (y == window.top || !grid.has_one_scale()) {
            taps = taps_of(radius, grid.scale(y), reach);
        }
        std::vector<double> sums(static_cast<std::size_t>(window.width()));
        std::vector<double> areas(sums.size());
        for (const auto& [offset, weight] : taps) {
            const std::size_t first = area.offset(Cell{window.left, y} + offset);
            for (std::size_t x = 0; x < sums.size(); ++x) {
                sums[x] += weight * costs[first + x];
                areas[x] += weight * counts[first + x];
            }
        }
        double* row = out.row(y - window.top);
        for (std::size_t x = 0; x < sums.size(); ++x) {
            if (row[x] < infinity && areas[x] > 1e-6) {
                row[x] = std::max(sums[x] / areas[x], 0.0);
            }
        }
    }
}

} // namespace

CachedRasterPtr strip_mean(CachedRasterPtr surface, CachedRasterPtr ground, double width) {
    constexpr double widest = 500;
    const Grid grid = surface->grid();
    const Point across = grid.scale(grid.rows() / 2).reach(width);
    if (std::max(across.x, across.y) > widest) {
        throw DataError(
            fmt::format("a right of way of {:g} m is {:.0f} cells wide, and the limit is "
                        "{}. Check the unit of --row-width, or use coarser cells.",
                        width, std::max(across.x, across.y), widest));
    }
    auto corridor = surface->corridor();
    return std::make_shared<CachedRaster>(
        computed_raster(grid,
                        [surface = std::move(surface), ground = std::move(ground),
                         width](const Window& window, Plane<double> out) {
                            surface->read(window, out);
                            average(*ground, width / 2, window, out);
                        }),
        std::move(corridor));
}

} // namespace corridor
