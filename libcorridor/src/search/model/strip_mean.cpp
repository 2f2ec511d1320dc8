#include "search/model/terms.hpp"

#include "plane/capsule.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>

#include <bit>
#include <utility>

namespace corridor {
namespace {

/// A weighted sum over a disc is a sum of runs of 2^level cells. Differences of running totals
/// would be fewer, but one huge cell would then swallow the ordinary ones after it.
struct Tap {
    Cell offset;
    int level = 0;
    double weight = 0;
};

void add_run(std::vector<Tap>& taps, int y, Span run, double weight) {
    while (run.left < run.right && weight > 0) {
        const unsigned cells = std::bit_floor(static_cast<unsigned>(run.right - run.left));
        taps.push_back({{run.left, y}, std::countr_zero(cells), weight});
        run.left += static_cast<int>(cells);
    }
}

/// The sums of the runs of 1, 2, 4 and more values that start at each one.
class RunSums {
  public:
    explicit RunSums(std::vector<double> values) : m_levels{std::move(values)} {}

    const double* of(int level) {
        while (std::ssize(m_levels) <= level) {
            std::vector<double> sums = m_levels.back();
            const std::size_t half = std::size_t{1} << (m_levels.size() - 1);
            for (std::size_t at = 0; at + half < sums.size(); ++at) {
                sums[at] += m_levels.back()[at + half];
            }
            m_levels.push_back(std::move(sums));
        }
        return m_levels[level].data();
    }

  private:
    std::vector<std::vector<double>> m_levels;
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
        int first = -reach.x;
        for (int x = -reach.x; x <= reach.x + 1; ++x) {
            double covered = 0;
            for (const Interval& chord : chords) {
                covered +=
                    std::max(std::min(chord.high, x + 0.5) - std::max(chord.low, x - 0.5), 0.0);
            }
            covered = x > reach.x ? 0 : covered;
            if (covered != before) {
                add_run(taps, y, {std::exchange(first, x), x}, before);
            }
            before = covered;
        }
    }
    return taps;
}

void average(const CachedRaster& ground, double radius, const Window& window, Plane<double> out) {
    const Grid& grid = ground.grid();
    const Cell reach = grid.reach(radius, window);
    const Window area = window.grown(reach);
    std::vector<double> values = ground.values(area);
    std::vector<double> open(values.size());
    for (std::size_t at = 0; at < values.size(); ++at) {
        open[at] = values[at] < infinity ? 1 : 0;
        values[at] = values[at] < infinity ? values[at] : 0;
    }
    RunSums cost_sums(std::move(values));
    RunSums open_sums(std::move(open));

    std::vector<Tap> taps;
    for (int y = window.top; y < window.bottom; ++y) {
        if (y == window.top || !grid.has_one_scale()) {
            taps = taps_of(radius, grid.scale(y), reach);
        }
        std::vector<double> sums(static_cast<std::size_t>(window.width()));
        std::vector<double> areas(sums.size());
        for (const auto& [offset, level, weight] : taps) {
            const double* costs = cost_sums.of(level);
            const double* counts = open_sums.of(level);
            const std::size_t first = area.offset(Cell{window.left, y} + offset);
            for (std::size_t x = 0; x < sums.size(); ++x) {
                sums[x] += weight * costs[first + x];
                areas[x] += weight * counts[first + x];
            }
        }
        double* row = out.row(y - window.top);
        for (std::size_t x = 0; x < sums.size(); ++x) {
            if (row[x] < infinity && areas[x] > 1e-6) {
                row[x] = sums[x] / areas[x];
            }
        }
    }
}

} // namespace

std::vector<std::pair<Cell, double>> strip_shares(const CachedRaster& ground, Cell cell,
                                                  double width) {
    const Grid& grid = ground.grid();
    std::vector<std::pair<Cell, double>> shares;
    double area = 0;
    for (const auto& [offset, level, weight] :
         taps_of(width / 2, grid.scale(cell.y), grid.reach(width / 2, Window::of(cell)))) {
        for (int x = 0; x < 1 << level; ++x) {
            if (const Cell other = cell + offset + Cell{x, 0}; ground.passable(other)) {
                shares.emplace_back(other, weight);
                area += weight;
            }
        }
    }
    for (auto& share : shares) {
        share.second /= area;
    }
    return area > 1e-6 ? shares : std::vector{std::pair(cell, 1.0)};
}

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
