#include "search/tiled/tile.hpp"

#include "base/memory.hpp"
#include "search/tiled/sweep_kernel.hpp"

#include <bit>

namespace corridor {
namespace {

Diagonals diagonals_of(const StepModel& model) {
    if (model.neighbours == 4) {
        return Diagonals::barred;
    }
    constexpr std::array by_corners{Diagonals::free, Diagonals::one_side_open,
                                    Diagonals::both_sides_open};
    return by_corners.at(static_cast<std::size_t>(model.pricing.corners));
}

class SweepTile : public Tile {
  public:
    SweepTile(const StepModel& model, const SweepKernel& kernel)
        : Tile(model.neighbours, tile_side / kernel.lanes), m_model(model), m_kernel(kernel) {
        measure_rows(0);
        for (const TermPtr& term : model.terms) {
            m_finders.push_back(term->charge_finder());
            m_charges.resize(2);
        }
    }

    // A winding route keeps hundreds of tiles, and pages are far quicker to touch first than the
    // heap.
    static void* operator new(std::size_t bytes) { return allocate_page(bytes).release(); }
    static void operator delete(void* tile, std::size_t bytes) { PageReturn{bytes}(tile); }

    void load(Cell origin) override {
        if (!m_model.grid().has_one_scale()) {
            measure_rows(origin.y);
        }
        const Window cells{origin.x, origin.y, origin.x + tile_side, origin.y + tile_side};
        m_model.costs->read_padded(cells, {m_work.transposed_totals.data(), tile_side});
        if (!m_finders.empty()) {
            load_charges(cells);
        }
        m_work.diagonals = diagonals_of(m_model);
        m_kernel.prepare(m_work);
    }

    void foresee(Cell origin) override {
        m_work.ahead = m_model.costs->rows_of(
            {origin.x, origin.y, origin.x + tile_side, origin.y + tile_side});
    }

    bool passable(Cell cell) const override { return cost(cell) < infinity; }

    void settle(Cell hint) override {
        if (!m_kernel.settle(m_work, row(0), hint, most_sweeps)) {
            settle_with_heap();
        }
    }

    double arrive(Cell to, std::size_t move) const override {
        const Cell step = moves()[move];
        const Cell from = to - step;
        if (step.x != 0 && step.y != 0 && m_work.diagonals != Diagonals::free &&
            static_cast<int>(passable({from.x, to.y})) +
                    static_cast<int>(passable({to.x, from.y})) <
                static_cast<int>(m_model.pricing.corners)) {
            return infinity;
        }
        return offer(from, to, half_length(step, from.y), charge(from, to),
                     half_length(step, to.y));
    }

    std::uint32_t reached_by(std::size_t move, int y, std::uint32_t cells) const override {
        if (cells == 0 || m_work.charges != nullptr || m_work.diagonals != Diagonals::free) {
            return Tile::reached_by(move, y, cells);
        }
        const Cell step = moves()[move];
        const double leaving = half_length(step, y - step.y);
        const double entering = half_length(step, y);
        std::uint32_t reached = 0;
        for (; cells != 0; cells &= cells - 1) {
            const Cell to{std::countr_zero(cells), y};
            const bool tight = offer(to - step, to, leaving, 0, entering) <= total(to);
            reached |= static_cast<std::uint32_t>(tight) << to.x;
        }
        return reached;
    }

  private:
    double cost(Cell cell) const { return m_work.costs[cell.y * tile_side + slot(cell.x)]; }

    /// Adds in the order that the sweeps do, so that the bits are theirs.
    double offer(Cell from, Cell to, double leaving, double charged, double entering) const {
        return (total(from) + cost(from) * leaving) + charged + cost(to) * entering;
    }

    /// Where the charge on a step is kept, in the upright order or else in the transposed one.
    template <typename Charges> auto& charge_in(Charges& charges, Cell from, Cell to) const {
        if (from.y > to.y) {
            std::swap(from, to);
        }
        auto& cells = to.x == from.x  ? charges.straight
                      : to.x > from.x ? charges.rightward
                                      : charges.leftward;
        return cells[from.y * tile_side + slot(from.x)];
    }

    double charge(Cell from, Cell to) const {
        if (m_work.charges == nullptr) {
            return 0;
        }
        return from.y != to.y ? charge_in(m_charges[0], from, to)
                              : charge_in(m_charges[1], {from.y, from.x}, {to.y, to.x});
    }

    void load_charges(const Window& cells) {
        static constexpr std::array<Cell, 4> one_way{{{1, 0}, {0, 1}, {1, 1}, {-1, 1}}};
        for (double* charged : m_charged) {
            *charged = 0;
        }
        m_charged.clear();
        for (ChargeFinder& find : m_finders) {
            for (const auto& [x, y, move, amount] :
                 find(cells, std::span(one_way).first(moves().size() / 2))) {
                const Cell from{x, y};
                const Cell to = from + one_way[move];
                if (to.y != from.y) {
                    *m_charged.emplace_back(&charge_in(m_charges[0], from, to)) += amount;
                }
                if (to.x != from.x) {
                    *m_charged.emplace_back(
                        &charge_in(m_charges[1], {from.y, from.x}, {to.y, to.x})) += amount;
                }
            }
        }
        m_work.charges = m_charged.empty() ? nullptr : m_charges.data();
    }

    double half_length(Cell step, int y) const {
        if (step.y == 0) {
            return m_work.across[y];
        }
        return step.x == 0 ? m_work.down[y] : m_work.diagonal[y];
    }

    void measure_rows(int top) {
        // Sums of these are exact, and 2^26 hairs would be needed to outweigh a step.
        constexpr double hair = 0x1p-26;
        const bool counting = m_model.counts_steps;
        for (int y = 0; y < tile_side; ++y) {
            const CellScale& scale = m_model.grid().scale(top + y);
            m_work.down[y] = (counting ? 1 : scale.length({0, 1})) / 2;
            m_work.diagonal[y] = (counting ? 1 + hair : scale.length({1, 1})) / 2;
            m_work.across[y] = (counting ? 1 : scale.length({1, 0})) / 2;
            m_work.down_by_slot[slot(y)] = m_work.down[y];
            m_work.across_by_slot[slot(y)] = m_work.across[y];
            m_work.diagonal_by_slot[slot(y)] = m_work.diagonal[y];
        }
    }

    const StepModel& m_model;
    SweepKernel m_kernel;
    SweepWork m_work;
    std::vector<ChargeFinder> m_finders;
    std::vector<SweepCharges> m_charges;
    std::vector<double*> m_charged; // those of them that are not zero
};

} // namespace

bool sweeps_cover(const StepModel& model) {
    const CellScale& scale = model.grid().scale(0);
    const bool rectangular = std::abs(scale.length({1, 1}) / scale.length({1, -1}) - 1) < 1e-13;
    return model.has_only_sparse_terms() && model.neighbours <= 8 &&
           (model.counts_steps || (rectangular && model.pricing.step_cost == StepCost::length));
}

std::unique_ptr<Tile> make_sweep_tile(const StepModel& model) {
    return std::make_unique<SweepTile>(model, best_sweep_kernel());
}

} // namespace corridor
