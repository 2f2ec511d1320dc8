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
            for_each_cell(window.clipped(tiling.cells(index)), [&](Cell cell) {
                const double total = tile->total(cell - origin);
                out[cell - window.origin()] = total <= m_ceiling ? total : infinity;
            });
        });
    }

  private:
    std::shared_ptr<const Wave> m_wave;
    double m_ceiling;
};

/// Passes labels, in place of totals, along the steps that cheapest routes take.
class LabelTile : public Tile {
  public:
    LabelTile(const StepModel& model, RasterSourcePtr totals)
        : Tile(model.neighbours), m_costs(make_tile(model, Direction::forward)),
          m_totals(std::move(totals)) {}

    void load(Cell origin) override {
        const Window cells{origin.x, origin.y, origin.x + tile_side, origin.y + tile_side};
        const std::vector<double> totals = m_totals->values(cells);
        m_costs->load(origin);
        for_each_cell(tile_window,
                      [&](Cell cell) { m_costs->total(cell) = totals[tile_window.offset(cell)]; });
    }

    bool passable(Cell cell) const override { return m_costs->total(cell) < infinity; }

    void settle(Cell /*hint*/) override { settle_with_heap(); }

    double arrive(Cell to, std::size_t move) const override {
        return passable(to) && m_costs->arrive(to, move) <= m_costs->total(to)
                   ? total(to - moves()[move])
                   : infinity;
    }

  private:
    std::unique_ptr<Tile> m_costs;
    RasterSourcePtr m_totals;
};

/// The totals of a wave that has spread to `ceiling`, worked out as they are read.
RasterSourcePtr totals_of(const Grid& grid, std::shared_ptr<const Wave> wave, double ceiling) {
    return std::make_shared<WaveTotals>(grid, std::move(wave), ceiling);
}

/// `earlier` gives the totals that the cells of `source` start with.
CachedRasterPtr totals_from(const StepModel& model, Direction direction, const Region& source,
                            RasterSourcePtr earlier, double ceiling,
                            const std::function<void(double)>& progress) {
    const auto wave = std::make_shared<Wave>(model, direction, source, std::move(earlier));
    wave->spread(ceiling, progress);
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

BothWays::BothWays(const StepModel& model, const Region& from, const Region& to, double ceiling,
                   const Context& context)
    : waves{std::make_shared<Wave>(model, Direction::forward, from),
            std::make_shared<Wave>(model, Direction::backward, to)} {
    const std::array<std::function<void(double)>, 2> progress{
        [&context](double share) { context.progress("searching", share); }, nullptr};
    parallel_for(2, context.threads(),
                 [&](std::size_t side) { waves[side]->spread(ceiling, progress[side]); });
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

RasterSourcePtr allocation(const StepModel& model, RasterSourcePtr totals,
                           std::vector<Seed> labels) {
    const auto wave = std::make_shared<Wave>(
        Tiling(model.grid(), reach_for(model.neighbours)),
        [&model, totals = std::move(totals)] { return std::make_unique<LabelTile>(model, totals); },
        std::move(labels));
    wave->spread(infinity);
    return totals_of(model.grid(), wave, infinity);
}

std::vector<CachedRasterPtr> onward_totals(const StepModel& model, std::span<const Region> stops,
                                           double ceiling) {
    std::vector<CachedRasterPtr> onward(stops.size() - 1);
    CachedRasterPtr later;
    for (std::size_t stop = onward.size(); stop-- > 0;) {
        onward[stop] = later =
            totals_from(model, Direction::backward, stops[stop + 1], later, ceiling, {});
    }
    return onward;
}

std::vector<CachedRasterPtr> totals_behind(const StepModel& model, std::span<const Region> stops,
                                           double ceiling,
                                           const std::function<void(double)>& progress) {
    std::vector<CachedRasterPtr> behind;
    for (const Region& stop : stops.first(stops.size() - 1)) {
        behind.push_back(totals_from(model, Direction::forward, stop,
                                     behind.empty() ? nullptr : behind.back(), ceiling, progress));
    }
    return behind;
}

} // namespace corridor
