#include "search/tiled/weighted_tile.hpp"

#include "search/tiled/step_weights.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "search/tiled/weighted_tile.cpp"
#include <hwy/foreach_target.h> // compiles this file once for each instruction set

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace corridor::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// Relaxes row `y` from the rows before it in the direction `step`, then along itself both ways.
/// Reads past a row's ends meet infinite weights. Returns whether a total fell.
bool relax_row(const StepWeights& weights, std::span<const Cell> moves, double* row, int y,
               int step) {
    constexpr hn::ScalableTag<double> tag;
    constexpr int lanes = static_cast<int>(hn::MaxLanes(tag));
    std::array<hn::Vec<decltype(tag)>, tile_side / lanes> best;
    for (int x = 0; x < tile_side; x += lanes) {
        best[x / lanes] = hn::Load(tag, row + x);
    }
    const auto offer = [&](std::size_t move, int x) HWY_ATTR {
        return hn::Add(hn::LoadU(tag, row + x - moves[move].y * tile_side - moves[move].x),
                       hn::LoadU(tag, weights.of(move) + y * tile_side + x));
    };
    for (std::size_t move = step > 0 ? 2 : 3; move < moves.size(); move += 2) {
        if (y - moves[move].y >= 0 && y - moves[move].y < tile_side) {
            for (int x = 0; x < tile_side; x += lanes) {
                best[x / lanes] = hn::Min(best[x / lanes], offer(move, x));
            }
        }
    }
    auto fell = hn::FirstN(tag, 0);
    for (int x = 0; x < tile_side; x += lanes) {
        fell = hn::Or(fell, hn::Lt(best[x / lanes], hn::Load(tag, row + x)));
    }
    bool changed = !hn::AllFalse(tag, fell);
    for (int x = 0; x < tile_side && changed; x += lanes) {
        hn::Store(best[x / lanes], tag, row + x);
    }
    for (const std::size_t move : {0U, 1U}) {
        fell = hn::FirstN(tag, 0);
        for (int x = 0; x < tile_side; x += lanes) {
            fell = hn::Or(fell, hn::Lt(offer(move, x), hn::Load(tag, row + x)));
        }
        if (hn::AllFalse(tag, fell)) {
            continue;
        }
        changed = true;
        const double* along = weights.of(move) + y * tile_side;
        double total = infinity;
        for (int x = move == 0 ? 0 : tile_side - 1; x >= 0 && x < tile_side; x += moves[move].x) {
            row[x] = total = std::min(row[x], total + along[x]);
        }
    }
    return changed;
}

} // namespace corridor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace corridor {
namespace {

HWY_EXPORT(relax_row);

class WeightedTile : public Tile {
  public:
    WeightedTile(const StepModel& model, Direction direction)
        : Tile(model.neighbours), m_weights(model, direction) {}

    void load(Cell origin) override { m_weights.load(origin); }

    bool passable(Cell cell) const override { return m_weights.passable(cell); }

    void settle(Cell hint) override {
        int step = hint.y < 0 ? -1 : 1;
        for (int sweeps = 0; sweeps < most_sweeps; ++sweeps, step = -step) {
            bool changed = false;
            for (int y = step > 0 ? 0 : tile_side - 1; y >= 0 && y < tile_side; y += step) {
                changed |= HWY_DYNAMIC_DISPATCH(relax_row)(m_weights, moves(), row(y), y, step);
            }
            if (!changed && sweeps > 0) {
                return;
            }
        }
        settle_with_heap();
    }

    double arrive(Cell to, std::size_t move) const override {
        return total(to - moves()[move]) + m_weights.of(move)[tile_window.offset(to)];
    }

  private:
    StepWeights m_weights;
};

} // namespace

std::unique_ptr<Tile> make_weighted_tile(const StepModel& model, Direction direction) {
    return std::make_unique<WeightedTile>(model, direction);
}

} // namespace corridor
#endif
