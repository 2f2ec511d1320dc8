#pragma once

#include "search/model/stencil.hpp"
#include "search/model/term.hpp"
#include "search/model/tile_steps.hpp"

#include <array>
#include <memory>

namespace corridor {

/// Cuts a grid into tiles that overlap by the reach of the longest move, so that every step lies
/// wholly inside some tile. The overlaps are called seams.
class Tiling {
  public:
    Tiling(const Grid& grid, int reach)
        : m_reach(reach), m_all{0, 0, count(grid.columns()), count(grid.rows())} {}

    int reach() const { return m_reach; }
    int stride() const { return tile_side - m_reach; }

    /// The indices of the tiles.
    const Window& all() const { return m_all; }

    Cell origin(Cell index) const { return {index.x * stride(), index.y * stride()}; }
    Window cells(Cell index) const {
        const Cell corner = origin(index);
        return {corner.x, corner.y, corner.x + tile_side, corner.y + tile_side};
    }

    /// The indices of the tiles that hold any of `window`, which lies in the grid.
    Window holding(const Window& window) const {
        return m_all.clipped({std::max(window.left - m_reach, 0) / stride(),
                              std::max(window.top - m_reach, 0) / stride(),
                              (window.right - 1) / stride() + 1,
                              (window.bottom - 1) / stride() + 1});
    }

    /// The last tile that holds a cell.
    Cell owner(Cell cell) const {
        return {std::min(cell.x / stride(), m_all.right - 1),
                std::min(cell.y / stride(), m_all.bottom - 1)};
    }

  private:
    int count(int cells) const { return std::max(1, (cells - m_reach + stride() - 1) / stride()); }

    int m_reach;
    Window m_all;
};

/// A working copy of one tile, small enough to stay in cache. Cells count from its corner.
class Tile {
  public:
    Tile(const Tile&) = delete;
    Tile& operator=(const Tile&) = delete;
    virtual ~Tile() = default;

    std::span<const Cell> moves() const { return m_moves; }

    /// Reads the ground of the tile whose corner is `origin`. Leaves the totals alone.
    virtual void load(Cell origin) = 0;

    /// Says which tile will probably be loaded next, so that `settle` can prefetch its ground.
    virtual void foresee(Cell /*origin*/) {}

    virtual bool passable(Cell cell) const = 0;

    /// Lowers totals until no step improves any. The result is the same bits however it is found.
    /// `hint` is a move along which improvements probably run.
    virtual void settle(Cell hint) = 0;

    /// The total that `to` would get by a move, which starts inside the tile; infinite if barred.
    virtual double arrive(Cell to, std::size_t move) const = 0;

    /// Of some cells of a row, a bit for each, those that `arrive` gives no more than their total.
    virtual std::uint32_t reached_by(std::size_t move, int y, std::uint32_t cells) const;

    double total(Cell cell) const { return row(cell.y)[m_slots[cell.x]]; }
    double& total(Cell cell) { return row(cell.y)[m_slots[cell.x]]; }

    /// A row of totals, in an order of columns that suits the vector unit.
    const double* row(int y) const { return m_totals.data() + y * tile_side; }
    double* row(int y) { return m_totals.data() + y * tile_side; }
    int slot(int column) const { return m_slots[column]; }

  protected:
    /// Column x is kept at `x % groups * (32 / groups) + x / groups`.
    explicit Tile(int neighbours, int groups = 1);

    /// Dijkstra's algorithm: slower than sweeps, but never slow.
    void settle_with_heap();

    /// Sweeps are given up after this many, for a tile that winds like a spiral.
    static constexpr int most_sweeps = 96;

  private:
    TileValues m_totals;
    std::array<std::uint8_t, tile_side> m_slots{};
    std::span<const Cell> m_moves;
};

/// A search from the end of a route walks its steps backward.
enum class Direction { forward, backward };

/// The fastest kind of tile that covers the model, which must outlive it.
std::unique_ptr<Tile> make_tile(const StepModel& model, Direction direction);

/// A tile that prices all its steps when it is loaded, and so covers every model.
std::unique_ptr<Tile> make_weighted_tile(const StepModel& model, Direction direction);

/// Whether the model has at most sparse terms, and is a plain integral over 4 or 8 neighbours on
/// rectangular cells.
bool sweeps_cover(const StepModel& model);

/// A tile that prices its steps as it sweeps. They cost the same in both directions.
std::unique_ptr<Tile> make_sweep_tile(const StepModel& model);

} // namespace corridor
