#include "search/tiled/totals.hpp"

namespace corridor {
namespace {

class WaveTotals : public RasterSource {
  public:
    WaveTotals(const Grid& grid, std::shared_ptr<const Wave> wave, double ceiling)
        : RasterSource(grid), m_wave(std::move(wave)), m_ceiling(ceiling) {}

    Cell block_size() const override { return {128, 128}; }

    void read(const Window& window, Plane<double> out) const override {
        const Tiling& tiling = m_wave->tiling();
        out.fill(window.width(), window.height(), infinity);
        const std::unique_ptr<Tile> tile = m_wave->new_tile();
        // Every final total is in each tile that holds its cell, so one tile a cell is enough.
        const Cell first = tiling.owner(window.origin());
        const Cell last = tiling.owner({std::max(window.left, window.right - 1 - tiling.reach()),
                                        std::max(window.top, window.bottom - 1 - tiling.reach())});
        for_each_cell(Window::of(first).joined(Window::of(last)), [&](Cell index) {
            if (!m_wave->has_reached(index)) {
                return;
            }
            m_wave->solve(*tile, index);
            const Cell origin = tiling.origin(index);
            const Window part = window.clipped(tiling.cells(index));
            const double ceiling = m_ceiling;
            for (int y = part.top; y < part.bottom; ++y) {
                const double* totals = tile->row(y - origin.y);
                double* next = &out[Cell{part.left, y} - window.origin()];
                for (int x = part.left - origin.x; x < part.right - origin.x; ++x) {
                    const double total = totals[tile->slot(x)];
                    *next++ = total <= ceiling ? total : infinity;
                }
            }
        });
    }

  private:
    std::shared_ptr<const Wave> m_wave;
    double m_ceiling;
};

/// Totals that are right on some cells. For a small place they are a copy, so that no stage holds a
/// whole block of the one before.
RasterSourcePtr values_on(const Region& cells, CachedRasterPtr totals) {
    constexpr std::size_t most_copied = 4096;
    if (!totals || cells.empty() || cells.bounds().size() > most_copied) {
        return totals;
    }
    return confined_to(computed_raster(totals->grid(),
                                       [bounds = cells.bounds(),
                                        values = totals->source()->values(cells.bounds())](
                                           const Window& window, Plane<double> out) {
                                           for_each_cell(window, [&](Cell cell) {
                                               out[cell - window.origin()] =
                                                   values[bounds.offset(cell)];
                                           });
                                       }),
                       cells.bounds());
}

/// `earlier` gives the totals that the cells of `source` start with.
CachedRasterPtr totals_from(const StepModel& model, Direction direction, const Region& source,
                            CachedRasterPtr earlier, double ceiling,
                            const std::function<void(double)>& progress) {
    const auto wave =
        std::make_shared<Wave>(model, direction, source, values_on(source, std::move(earlier)));
    wave->spread(ceiling, progress);
    wave->finish();
    return std::make_shared<CachedRaster>(totals_of(model.grid(), wave, ceiling));
}

RasterSourcePtr sum_of(RasterSourcePtr first, RasterSourcePtr second) {
    const Grid grid = first->grid();
    return computed_raster(grid, [first = std::move(first), second = std::move(second)](
                                     const Window& window, Plane<double> out) {
        first->read(window, out);
        const std::vector<double> more = second->values(window);
        for_each_cell(window,
                      [&](Cell cell) { out[cell - window.origin()] += more[window.offset(cell)]; });
    });
}

} // namespace

RasterSourcePtr totals_of(const Grid& grid, std::shared_ptr<const Wave> wave, double ceiling) {
    return std::make_shared<WaveTotals>(grid, std::move(wave), ceiling);
}

BothWays::BothWays(const StepModel& model, const Region& from, const Region& to, double ceiling,
                   const Context& context)
    : waves{std::make_shared<Wave>(model, Direction::forward, from),
            std::make_shared<Wave>(model, Direction::backward, to)} {
    const std::array<std::function<void(double)>, 2> progress{
        [&context](double share) { context.progress("searching", share); }, nullptr};
    parallel_for(2, context.threads(), [&](std::size_t side) {
        waves[side]->spread(ceiling, progress[side]);
        waves[side]->finish();
    });
    totals = {totals_of(model.grid(), waves[0], ceiling),
              totals_of(model.grid(), waves[1], ceiling)};
    through = sum_of(totals[0], totals[1]);
}

RasterSourcePtr accumulated_cost(const StepModel& model, Direction direction, const Region& source,
                                 double ceiling, const std::function<void(double)>& progress) {
    const auto wave = std::make_shared<Wave>(model, direction, source);
    wave->spread(ceiling, progress);
    return totals_of(model.grid(), wave, ceiling);
}

std::vector<CachedRasterPtr> onward_totals(const StepModel& model, std::span<const Region> stops,
                                           double ceiling) {
    return onward_totals(model, stops, std::vector(stops.size() - 1, ceiling));
}

std::vector<CachedRasterPtr> onward_totals(const StepModel& model, std::span<const Region> stops,
                                           std::span<const double> ceilings) {
    std::vector<CachedRasterPtr> onward(stops.size() - 1);
    CachedRasterPtr later;
    for (std::size_t stop = onward.size(); stop-- > 0;) {
        onward[stop] = later =
            totals_from(model, Direction::backward, stops[stop + 1], later, ceilings[stop], {});
    }
    return onward;
}

CachedRasterPtr totals_as_far_as(const StepModel& model, Direction direction, const Region& source,
                                 CachedRasterPtr earlier, const Region& target, double ceiling) {
    const auto wave =
        std::make_shared<Wave>(model, direction, source, values_on(source, std::move(earlier)));
    const auto has_all_below = [&](double frontier) {
        const RasterSourcePtr totals = totals_of(model.grid(), wave, frontier);
        return std::ranges::all_of(
            split_window(target.bounds(), totals->block_size()), [&](const Window& block) {
                const std::vector<double> values =
                    target.meets(block) ? totals->values(block) : std::vector<double>();
                bool has_all = true;
                target.for_each_cell(block, [&](Cell cell) {
                    has_all = has_all && values[block.offset(cell)] < frontier;
                });
                return has_all;
            });
    };
    // It looks whenever it has done half as much again.
    for (std::size_t next_look = 1; wave->frontier() <= ceiling && wave->frontier() < infinity;
         wave->advance()) {
        if (wave->visits() >= next_look) {
            next_look += next_look / 2 + 1;
            if (has_all_below(wave->frontier())) {
                break;
            }
        }
    }
    wave->finish();
    return std::make_shared<CachedRaster>(
        totals_of(model.grid(), wave, std::min(ceiling, wave->frontier())));
}

std::vector<CachedRasterPtr> totals_behind(const StepModel& model, std::span<const Region> stops,
                                           std::span<const double> ceilings,
                                           const std::function<void(double)>& progress) {
    std::vector<CachedRasterPtr> behind;
    for (const Region& stop : stops.first(stops.size() - 1)) {
        behind.push_back(totals_from(model, Direction::forward, stop,
                                     behind.empty() ? nullptr : behind.back(),
                                     ceilings[behind.size()], progress));
    }
    return behind;
}

} // namespace corridor
