#pragma once

#include "search/tiled/seams.hpp"

#include <queue>
#include <unordered_map>

namespace corridor {

/// Cells that a search starts from, and the total that they start with.
struct Seed {
    const Region* cells = nullptr;
    double total = 0;
    RasterSourcePtr more{}; ///< if set, what each cell adds to that
};

using TileMaker = std::function<std::unique_ptr<Tile>()>;

/// Dijkstra's algorithm over tiles. Totals below the frontier are final.
class Wave {
  public:
    /// The seeds' regions must outlive the wave.
    Wave(const Tiling& tiling, TileMaker maker, std::vector<Seed> seeds);
    Wave(const StepModel& model, Direction direction, const Region& source,
         RasterSourcePtr totals = nullptr);

    const Tiling& tiling() const { return m_tiling; }
    const Seams& seams() const { return m_seams; }
    std::unique_ptr<Tile> new_tile() const { return m_maker(); }
    std::span<const Cell> moves() const { return m_moves; }
    std::size_t visits() const { return m_visits; }

    /// The least total still to be passed on; infinite when the wave has run out.
    double frontier() const { return m_queue.empty() ? infinity : m_queue.top().key; }

    /// Settles the tile at the frontier and returns its index. It stays in `tile()`.
    Cell advance();
    const Tile& tile() const { return *m_tile; }

    /// Advances until every total up to `ceiling` is final.
    void spread(double ceiling, const std::function<void(double share)>& progress = {});

    /// Frees `tile()`. The wave may not advance again.
    void finish() { m_tile.reset(); }

    /// The share of the tiles that has been visited, roughly.
    double share_visited() const;

    /// Whether a tile has a seed or a finite seam.
    bool has_reached(Cell index) const;

    /// Works out a tile's totals from what the wave knows now. May run on many threads at once.
    void solve(Tile& tile, Cell index, Cell hint = {0, 1}) const;

    /// Has the next `solve` prefetch what the one after it will probably need.
    void foresee(Tile& tile, Cell index) const;

    bool is_seed(Cell cell) const;

  private:
    struct Entry {
        double key = 0;
        Cell index;
        Cell hint;

        bool operator<(const Entry& other) const {
            return std::tie(other.key, other.index.y, other.index.x) <
                   std::tie(key, index.y, index.x);
        }
    };

    void offer(Cell index, double key, Cell hint);
    void drop_outdated();

    Tiling m_tiling;
    TileMaker m_maker;
    std::vector<Seed> m_seeds;
    std::unordered_map<std::uint64_t, std::vector<std::size_t>> m_seeds_by_tile;
    Window m_seeded; // the indices of tiles with seeds lie in here
    Seams m_seams;
    std::priority_queue<Entry> m_queue;
    std::unique_ptr<Tile> m_tile;
    std::span<const Cell> m_moves = m_tile->moves();
    std::size_t m_visits = 0;
};

} // namespace corridor
