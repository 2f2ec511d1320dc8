#include "search/tiled/wave.hpp"

#include "base/invariant.hpp"

namespace corridor {

namespace {

/// Calls visit(cell, total) for the seed's cells in a window.
template <typename Visit> void for_each_start(const Seed& seed, const Window& window, Visit visit) {
    const std::vector<double> more = seed.more ? seed.more->values(window) : std::vector<double>();
    seed.cells->for_each_cell(window, [&](Cell cell) {
        visit(cell, seed.more ? seed.total + more[window.offset(cell)] : seed.total);
    });
}

} // namespace

Wave::Wave(const Tiling& tiling, TileMaker maker, std::vector<Seed> seeds)
    : m_tiling(tiling), m_maker(std::move(maker)), m_seeds(std::move(seeds)), m_seams(tiling),
      m_tile(m_maker()) {
    for (std::size_t seed = 0; seed < m_seeds.size(); ++seed) {
        const Region& cells = *m_seeds[seed].cells;
        const Window indices = cells.empty() ? Window{} : m_tiling.holding(cells.bounds());
        m_seeded = m_seeded.joined(indices);
        for_each_cell(indices, [&](Cell index) {
            if (cells.meets(m_tiling.cells(index))) {
                m_seeds_by_tile[key_of(index)].push_back(seed);
                double least = infinity;
                for_each_start(m_seeds[seed], m_tiling.cells(index),
                               [&](Cell, double total) { least = std::min(least, total); });
                offer(index, least, {0, 1});
            }
        });
    }
}

Wave::Wave(const StepModel& model, Direction direction, const Region& source,
           RasterSourcePtr totals)
    : Wave({model.grid(), reach_for(model.neighbours)},
           [&model, direction] { return make_tile(model, direction); },
           {{&source, 0, std::move(totals)}}) {}

void Wave::offer(Cell index, double key, Cell hint) {
    if (double& waiting = m_seams.key(index); key < waiting) {
        waiting = key;
        m_queue.push({key, index, hint});
    }
}

void Wave::drop_outdated() {
    while (!m_queue.empty() && m_queue.top().key != m_seams.key(m_queue.top().index)) {
        m_queue.pop();
    }
}

Cell Wave::advance() {
    CORRIDOR_ASSERT(!m_queue.empty());
    const Entry entry = m_queue.top();
    CORRIDOR_ASSERT(entry.key == m_seams.key(entry.index));
    m_queue.pop();
    m_seams.key(entry.index) = infinity;
    drop_outdated();
    // A wide front goes on elsewhere. One in a lane goes on ahead, where nothing is queued yet.
    constexpr std::size_t wide = 8;
    foresee(*m_tile, m_queue.size() < wide ? entry.index + entry.hint : m_queue.top().index);
    solve(*m_tile, entry.index, entry.hint);
    ++m_visits;
    const std::array<double, 4> lowered = m_seams.copy_from(*m_tile, entry.index);
    for (std::size_t side = 0; side < lowered.size(); ++side) {
        if (const Cell next = entry.index + Seams::sides[side];
            lowered[side] < infinity && m_tiling.all().contains(next)) {
            offer(next, lowered[side], Seams::sides[side]);
        }
    }
    drop_outdated();
    // What makes totals below the frontier final.
    CORRIDOR_ASSERT(frontier() >= entry.key);
    return entry.index;
}

void Wave::spread(double ceiling, const std::function<void(double)>& progress) {
    while (!m_queue.empty() && frontier() <= ceiling) {
        advance();
        if (progress && m_visits % 1024 == 0) {
            progress(share_visited());
        }
    }
}

double Wave::share_visited() const {
    constexpr double usual_visits = 2;
    return std::min(0.99, static_cast<double>(m_visits) / usual_visits /
                              static_cast<double>(m_tiling.all().size()));
}

bool Wave::has_reached(Cell index) const {
    return m_seams.has_finite(index) || m_seeds_by_tile.contains(key_of(index));
}

void Wave::foresee(Tile& tile, Cell index) const {
    if (m_tiling.all().contains(index)) {
        tile.foresee(m_tiling.origin(index));
        m_seams.prefetch(index);
    }
}

void Wave::solve(Tile& tile, Cell index, Cell hint) const {
    const Cell origin = m_tiling.origin(index);
    tile.load(origin);
    m_seams.copy_to(tile, index);
    if (const auto found =
            m_seeded.contains(index) ? m_seeds_by_tile.find(key_of(index)) : m_seeds_by_tile.end();
        found != m_seeds_by_tile.end()) {
        for (const std::size_t seed : found->second) {
            for_each_start(m_seeds[seed], m_tiling.cells(index), [&](Cell cell, double start) {
                if (double& total = tile.total(cell - origin); tile.passable(cell - origin)) {
                    total = std::min(total, start);
                }
            });
        }
    }
    tile.settle(hint);
}

bool Wave::is_seed(Cell cell) const {
    return std::any_of(m_seeds.begin(), m_seeds.end(),
                       [cell](const Seed& seed) { return seed.cells->contains(cell); });
}

} // namespace corridor
