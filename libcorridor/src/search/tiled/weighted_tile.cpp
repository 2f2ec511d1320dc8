#include "search/tiled/tile.hpp"

#include "search/tiled/step_weights.hpp"

#include <bit>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "search/tiled/weighted_tile.cpp"
#include <hwy/foreach_target.h> // compiles this file once for each instruction set

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace corridor::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::ScalableTag<double> tag;
constexpr int lanes = static_cast<int>(hn::MaxLanes(tag));
constexpr int groups = tile_side / lanes;

// Reads past a row's ends meet infinite weights. These two return whether a total fell.

/// Relaxes row `y` from the rows before it in the direction `step`.
HWY_INLINE bool relax_across(const StepWeights& weights, std::span<const Cell> moves, double* row,
                             int y, int step) {
    std::array<hn::Vec<decltype(tag)>, groups> best;
    for (int group = 0; group < groups; ++group) {
        best[group] = hn::Load(tag, row + group * lanes);
    }
    // The nearest row comes last: an unaligned load of what was just stored is slow.
    for (std::size_t move = moves.size() - (step > 0 ? 2 : 1); move >= 2; move -= 2) {
        if (y - moves[move].y >= 0 && y - moves[move].y < tile_side) {
            const double* from = row - tile_offset(moves[move]);
            const double* weight = weights.of(move) + y * tile_side;
            for (int group = 0; group < groups; ++group) {
                best[group] = hn::Min(best[group], hn::Add(hn::LoadU(tag, from + group * lanes),
                                                           hn::LoadU(tag, weight + group * lanes)));
            }
        }
    }
    auto fell = hn::FirstN(tag, 0);
    for (int group = 0; group < groups; ++group) {
        fell = hn::Or(fell, hn::Lt(best[group], hn::Load(tag, row + group * lanes)));
    }
    if (hn::AllFalse(tag, fell)) {
        return false;
    }
    for (int group = 0; group < groups; ++group) {
        hn::Store(best[group], tag, row + group * lanes);
    }
    return true;
}

/// Relaxes a row along itself, to the right or the left.
template <int Step> HWY_INLINE bool relax_along(const double* weights, double* row) {
    std::uint32_t falling = 0;
    for (int x = 0; x < tile_side; x += lanes) {
        const auto offer = hn::Add(hn::LoadU(tag, row + x - Step), hn::LoadU(tag, weights + x));
        std::array<std::uint8_t, 8> bits{};
        hn::StoreMaskBits(tag, hn::Lt(offer, hn::Load(tag, row + x)), bits.data());
        falling |= std::uint32_t{bits[0]} << x;
    }
    if (falling == 0) {
        return false;
    }
    // Only from the first that falls, and past the last for as long as that carries on.
    const int left = std::countr_zero(falling);
    const int right = tile_side - 1 - std::countl_zero(falling);
    int x = Step > 0 ? left : right;
    double total = row[x - Step];
    for (; x >= left && x <= right; x += Step) {
        row[x] = total = std::min(row[x], total + weights[x]);
    }
    for (; x >= 0 && x < tile_side && total + weights[x] < row[x]; x += Step) {
        row[x] = total += weights[x];
    }
    return true;
}

/// Sweeps down and up, over only the rows whose neighbours have changed since it last came their
/// way. Returns false if `most_sweeps` were not enough.
bool sweep_rows(const StepWeights& weights, std::span<const Cell> moves, double* totals, int step,
                int most_sweeps) {
    const int reach = reach_for(static_cast<int>(moves.size()));
    const std::uint64_t near = (1U << reach) - 1;
    // A bit for each row: for the sweep up, and for the sweep down.
    std::array<std::uint32_t, 2> stale{~0U, ~0U};
    for (int sweeps = 0; sweeps < most_sweeps; ++sweeps, step = -step) {
        std::uint32_t& left = stale[step > 0 ? 1 : 0];
        while (left != 0) {
            const int y =
                step > 0 ? std::countr_zero(left) : tile_side - 1 - std::countl_zero(left);
            left &= ~(1U << y);
            double* row = totals + y * tile_side;
            bool fell = relax_across(weights, moves, row, y, step);
            if (fell || sweeps == 0) {
                fell |= relax_along<1>(weights.of(0) + y * tile_side, row);
                fell |= relax_along<-1>(weights.of(1) + y * tile_side, row);
            }
            if (fell) {
                stale[0] |= static_cast<std::uint32_t>(near << y >> reach);
                stale[1] |= static_cast<std::uint32_t>(near << (y + 1));
            }
        }
        if (stale[0] == 0 && stale[1] == 0) {
            return true;
        }
    }
    return false;
}

} // namespace corridor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace corridor {
namespace {

HWY_EXPORT(sweep_rows);

class WeightedTile : public Tile {
  public:
    WeightedTile(const StepModel& model, Direction direction)
        : Tile(model.neighbours), m_weights(model, direction) {}

    void load(Cell origin) override { m_weights.load(origin); }

    bool passable(Cell cell) const override { return m_weights.passable(cell); }

    void settle(Cell hint) override {
        if (!HWY_DYNAMIC_DISPATCH(sweep_rows)(m_weights, moves(), row(0), hint.y < 0 ? -1 : 1,
                                              most_sweeps)) {
            settle_with_heap();
        }
    }

    double arrive(Cell to, std::size_t move) const override {
        return total(to - moves()[move]) + m_weights.of(move)[tile_offset(to)];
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
