#include "search/tiled/totals.hpp"

#include "grid/simd_rows.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace corridor {
namespace {

/// A bit for each cell of a tile.
using CellBits = std::array<std::uint32_t, tile_side>;

CellBits finite_cells(const double* values) {
    std::array<double, tile_side> highest{};
    highest.fill(std::numeric_limits<double>::max());
    CellBits bits{};
    for (int y = 0; y < tile_side; ++y) {
        bits[y] = not_above(values + y * tile_side, highest.data());
    }
    return bits;
}

/// The steps that cheapest routes take. Each tile has the cells that they end in, for each move,
/// and then the cells that have a total at all.
class CheapestSteps {
  public:
    CheapestSteps(const StepModel& model, const RasterSource& totals, const Context& context)
        : m_tiling(model.grid(), reach_for(model.neighbours)), m_tiles(m_tiling.all().size()),
          m_none(model.neighbours + 1) {
        parallel_for(m_tiling.all().height(), context, "allocating", [&](std::size_t row) {
            const std::unique_ptr<Tile> tile = make_tile(model, Direction::forward);
            TileValues values;
            for (Cell index{0, static_cast<int>(row)}; index.x < m_tiling.all().right; ++index.x) {
                totals.read_padded(m_tiling.cells(index), {values.data(), tile_side});
                find(*tile, index, values.data());
            }
        });
    }

    const Tiling& tiling() const { return m_tiling; }
    const CellBits* of(Cell index) const {
        const Page& page = m_tiles[m_tiling.all().offset(index)];
        return page ? static_cast<const CellBits*>(page.get()) : m_none.data();
    }

  private:
    void find(Tile& tile, Cell index, const double* totals) {
        const CellBits reached = finite_cells(totals);
        if (reached == CellBits{}) {
            return;
        }
        tile.load(m_tiling.origin(index));
        for_each_cell(tile_window,
                      [&](Cell cell) { tile.total(cell) = totals[tile_offset(cell)]; });
        Page& page = m_tiles[m_tiling.all().offset(index)];
        page = allocate_page(m_none.size() * sizeof(CellBits));
        auto* bits = static_cast<CellBits*>(page.get());
        for (std::size_t move = 0; move < tile.moves().size(); ++move) {
            const Cell step = tile.moves()[move];
            const Window ends = step_ends(step);
            const std::uint32_t inside = ~0U >> (tile_side - ends.width()) << ends.left;
            bits[move] = {};
            for (int y = ends.top; y < ends.bottom; ++y) {
                // Most steps are ruled out by the totals alone.
                const double* row = &totals[tile_offset({0, y})];
                bits[move][y] = tile.reached_by(
                    move, y, not_above(row - tile_offset(step), row) & inside & reached[y]);
            }
        }
        bits[tile.moves().size()] = reached;
    }

    Tiling m_tiling;
    std::vector<Page> m_tiles;
    std::vector<CellBits> m_none;
};

/// Passes labels, in place of totals, along those steps.
class LabelTile : public Tile {
  public:
    LabelTile(int neighbours, std::shared_ptr<const CheapestSteps> steps)
        : Tile(neighbours), m_steps(std::move(steps)) {}

    void load(Cell origin) override { m_ends = m_steps->of(m_steps->tiling().owner(origin)); }
    bool passable(Cell cell) const override { return has(m_ends[moves().size()], cell); }

    /// Each label, lowest first, takes the cells that it can reach and no earlier one has.
    void settle(Cell /*hint*/) override {
        m_sources.clear();
        const CellBits labelled = finite_cells(row(0));
        for (int y = 0; y < tile_side; ++y) {
            for (std::uint32_t left = labelled[y]; left != 0; left &= left - 1) {
                const Cell cell{std::countr_zero(left), y};
                m_sources.emplace_back(row(y)[cell.x], tile_offset(cell));
            }
        }
        if (!std::is_sorted(m_sources.begin(), m_sources.end())) {
            std::sort(m_sources.begin(), m_sources.end());
        }
        CellBits taken{};
        for (auto source = m_sources.begin(); source != m_sources.end();) {
            const double label = source->first;
            CellBits reached = taken;
            for (; source != m_sources.end() && source->first == label; ++source) {
                reached[source->second / tile_side] |= 1U << source->second % tile_side;
            }
            flood(reached);
            for (int y = 0; y < tile_side; ++y) {
                std::uint32_t fresh = reached[y] & ~taken[y];
                if (fresh == ~0U) {
                    std::fill_n(row(y), tile_side, label);
                    continue;
                }
                for (; fresh != 0; fresh &= fresh - 1) {
                    row(y)[std::countr_zero(fresh)] = label;
                }
            }
            taken = reached;
        }
    }

    double arrive(Cell to, std::size_t move) const override {
        return has(m_ends[move], to) ? total(to - moves()[move]) : infinity;
    }

  private:
    static bool has(const CellBits& bits, Cell cell) { return (bits[cell.y] >> cell.x & 1U) != 0; }

    void flood(CellBits& cells) const {
        for (CellBits before{}; std::exchange(before, cells) != cells;) {
            for (int y = 0; y < tile_side; ++y) {
                flood_row(cells, y, 2);
            }
            for (int y = tile_side - 1; y >= 0; --y) {
                flood_row(cells, y, 3);
            }
        }
    }

    /// By every other move from `first` on, and then along the row.
    void flood_row(CellBits& cells, int y, std::size_t first) const {
        std::uint32_t bits = cells[y];
        for (std::size_t move = first; move < moves().size(); move += 2) {
            if (const Cell step = moves()[move]; m_ends[move][y] != 0) {
                bits |= std::rotl(cells[y - step.y], step.x) & m_ends[move][y];
            }
        }
        do {
            cells[y] = bits;
            bits |= (bits << 1U & m_ends[0][y]) | (bits >> 1U & m_ends[1][y]);
        } while (bits != cells[y]);
    }

    std::shared_ptr<const CheapestSteps> m_steps;
    const CellBits* m_ends = nullptr;
    std::vector<std::pair<double, int>> m_sources;
};

} // namespace

RasterSourcePtr allocation(const StepModel& model, const RasterSource& totals,
                           std::vector<Seed> labels, const Context& context) {
    const auto steps = std::make_shared<const CheapestSteps>(model, totals, context);
    const auto wave = std::make_shared<Wave>(
        steps->tiling(),
        [neighbours = model.neighbours, steps] {
            return std::make_unique<LabelTile>(neighbours, steps);
        },
        std::move(labels));
    wave->spread(infinity);
    return totals_of(model.grid(), wave, infinity);
}

} // namespace corridor
