#include "search/turns/heading_block.hpp"

#include <algorithm>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "search/turns/heading_block.cpp"
#include <hwy/foreach_target.h> // compiles this file once for each instruction set

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace corridor::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::ScalableTag<Units> tag;
constexpr int lanes = static_cast<int>(hn::MaxLanes(tag));

void round_down(const double* HWY_RESTRICT costs, Units* HWY_RESTRICT units, int count,
                double per_unit) {
    for (int x = 0; x < count; ++x) {
        units[x] = units_of(costs[x], per_unit);
    }
}

void sum_legs(HeadingBlock& block, std::size_t move, int steps) {
    const auto most = hn::Set(tag, most_units);
    const Cell step = block.moves()[move];
    const std::ptrdiff_t onward = step.y * block.cells().width() + step.x;
    for (int y = 0; y < block.side(); ++y) {
        const Units* weights = block.weights(move, {0, y});
        Units* legs = block.legs(move, y);
        for (int x = 0; x < block.side(); x += lanes) {
            auto sum = hn::Zero(tag);
            auto highest = sum;
            for (int taken = 0; taken < steps; ++taken) {
                const auto weight = hn::LoadU(tag, weights + x + taken * onward);
                sum = hn::Min(hn::Add(sum, weight), most);
                highest = hn::Max(highest, weight);
            }
            hn::StoreU(hn::Max(sum, highest), tag, legs + x);
        }
    }
}

/// Lowers a row to the sums of two others and `more`. Returns whether a total fell.
HWY_INLINE bool lower_row(Units* totals, const Units* onward, const Units* weights, Units more,
                          int count) {
    const auto barred = hn::Set(tag, barred_units);
    auto fell = hn::FirstN(tag, 0);
    for (int x = 0; x < count; x += lanes) {
        const auto sum = hn::Add(hn::LoadU(tag, onward + x), hn::LoadU(tag, weights + x));
        const auto offer = hn::Add(hn::Min(sum, barred), hn::Set(tag, more));
        const auto old = hn::LoadU(tag, totals + x);
        fell = hn::Or(fell, hn::Lt(offer, old));
        hn::StoreU(hn::Min(offer, old), tag, totals + x);
    }
    return !hn::AllFalse(tag, fell);
}

/// Passes a row's totals on to the cells from which a step, or a launch, ends in it.
void pass_on(HeadingBlock& block, std::size_t move, const Launch& launch, int y) {
    const Cell step = block.moves()[move];
    const int side = block.side();
    if (const int from = y - step.y; from >= 0 && from < side) {
        Units* totals = block.totals(move, {0, from});
        const Units* weights = block.weights(move, {0, from});
        if (lower_row(totals, block.totals(move, {step.x, y}), weights, 0, side)) {
            block.stale(move, from) = static_cast<char>(step.y != 0);
            Units total = barred_units;
            for (int x = step.x > 0 ? side - 1 : 0; step.y == 0 && x >= 0 && x < side;
                 x -= step.x) {
                totals[x] = total = std::min(totals[x], total + weights[x]);
            }
        }
    }
    if (const int from = y - launch.steps * step.y; from >= 0 && from < side) {
        const Units* onward = block.totals(move, {launch.steps * step.x, y});
        for (const auto& [before, turn] : launch.turns) {
            if (lower_row(block.totals(before, {0, from}), onward, block.legs(move, from), turn,
                          side)) {
                block.stale(before, from) = 1;
            }
        }
    }
}

void settle_block(HeadingBlock& block, std::span<const Launch> launches) {
    const Window& cells = block.cells();
    for (std::size_t move = 0; move < launches.size(); ++move) {
        sum_legs(block, move, launches[move].steps);
        std::fill_n(&block.stale(move, cells.top), cells.height(), 1);
    }
    for (bool is_stale = true; std::exchange(is_stale, false);) {
        for (std::size_t move = 0; move < launches.size(); ++move) {
            const int way = block.moves()[move].y > 0 ? -1 : 1;
            for (int y = way > 0 ? cells.top : cells.bottom - 1; y >= cells.top && y < cells.bottom;
                 y += way) {
                if (std::exchange(block.stale(move, y), 0) != 0) {
                    pass_on(block, move, launches[move], y);
                    is_stale = true;
                }
            }
        }
    }
}

std::array<Units, 9> lower_stored(HeadingBlock& block, Units* stored) {
    const int side = block.side();
    const int margin = -block.cells().left;
    // The least lowered in each column: near the top, anywhere, and near the bottom.
    std::vector<Units> columns(3 * static_cast<std::size_t>(side), barred_units);
    for (std::size_t move = 0; move < block.moves().size(); ++move) {
        for (int y = 0; y < side; ++y, stored += side) {
            const Units* totals = block.totals(move, {0, y});
            Units* least = &columns[(y < margin ? 0 : y < side - margin ? 1 : 2) * side];
            for (int x = 0; x < side; x += lanes) {
                const auto total = hn::LoadU(tag, totals + x);
                const auto before = hn::LoadU(tag, least + x);
                hn::StoreU(hn::IfThenElse(hn::Lt(total, hn::LoadU(tag, stored + x)),
                                          hn::Min(total, before), before),
                           tag, least + x);
                hn::StoreU(total, tag, stored + x);
            }
        }
    }
    for (int x = 0; x < side; ++x) {
        columns[side + x] = std::min({columns[x], columns[side + x], columns[2 * side + x]});
    }
    std::array<Units, 9> least{};
    for (int row = 0; row < 3; ++row) {
        const Units* first = &columns[row * side];
        least[3 * row] = *std::min_element(first, first + margin);
        least[3 * row + 1] = *std::min_element(first, first + side);
        least[3 * row + 2] = *std::min_element(first + side - margin, first + side);
    }
    return least;
}

} // namespace corridor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace corridor {

HWY_EXPORT(round_down);
HWY_EXPORT(settle_block);
HWY_EXPORT(lower_stored);

void HeadingBlock::clear() {
    std::fill(m_totals.begin(), m_totals.end(), barred_units);
    std::fill(m_weights.begin(), m_weights.end(), barred_units);
}

void HeadingBlock::set_weights(std::size_t move, Cell first, const double* costs, int count,
                               double unit) {
    HWY_DYNAMIC_DISPATCH(round_down)(costs, weights(move, first), count, 1 / unit);
}

void HeadingBlock::settle(std::span<const Launch> launches) {
    HWY_DYNAMIC_DISPATCH(settle_block)(*this, launches);
}

std::array<Units, 9> HeadingBlock::lower(Units* stored) {
    return HWY_DYNAMIC_DISPATCH(lower_stored)(*this, stored);
}

} // namespace corridor
#endif
