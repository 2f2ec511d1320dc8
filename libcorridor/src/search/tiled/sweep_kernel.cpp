#include "search/tiled/sweep_kernel.hpp"

#include <bit>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "search/tiled/sweep_kernel.cpp"
#include <hwy/foreach_target.h> // compiles this file once for each instruction set

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace corridor::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::ScalableTag<double> tag;
constexpr int lanes = static_cast<int>(hn::MaxLanes(tag));
constexpr int groups = tile_side / lanes;
using Vector = hn::Vec<decltype(tag)>;
using Row = std::array<Vector, groups>;

HWY_INLINE Vector load(const double* cells, int y, int group) {
    return hn::Load(tag, cells + y * tile_side + group * lanes);
}

HWY_INLINE Row load_row(const double* cells, int y) {
    Row row;
    HWY_UNROLL(8)
    for (int group = 0; group < groups; ++group) {
        row[group] = load(cells, y, group);
    }
    return row;
}

HWY_INLINE auto rotation(int by) {
    const hn::RebindToSigned<decltype(tag)> integers;
    alignas(64) static constexpr std::array<std::int64_t, 8> lane_numbers{0, 1, 2, 3, 4, 5, 6, 7};
    const auto moved = hn::Add(hn::Load(integers, lane_numbers.data()), hn::Set(integers, by));
    return hn::IndicesFromVec(tag, hn::And(moved, hn::Set(integers, lanes - 1)));
}

/// The values of the cells left of a vector's, and infinity past the row's end.
HWY_INLINE Vector left_of(const Row& row, int group) {
    return group > 0 ? row[group - 1]
                     : hn::IfThenElse(hn::FirstN(tag, 1), hn::Set(tag, infinity),
                                      hn::TableLookupLanes(row.back(), rotation(-1)));
}

HWY_INLINE Vector right_of(const Row& row, int group) {
    return group + 1 < groups ? row[group + 1]
                              : hn::IfThenElse(hn::FirstN(tag, lanes - 1),
                                               hn::TableLookupLanes(row.front(), rotation(1)),
                                               hn::Set(tag, infinity));
}

/// Transposes into the interleaved order, from that order or from plain rows.
template <bool FromPlain> void transpose(const double* HWY_RESTRICT from, double* HWY_RESTRICT to) {
    for (int row_group = 0; row_group < groups; ++row_group) {
        for (int group = 0; group < groups; ++group) {
            std::array<Vector, lanes> block;
            HWY_UNROLL(8)
            for (int lane = 0; lane < lanes; ++lane) {
                block[lane] = load(from, lane * groups + row_group, group);
            }
#if HWY_TARGET != HWY_SCALAR
            HWY_UNROLL(3)
            for (int width = 1; width < lanes; width *= 2) {
                const std::array<Vector, lanes> before = block;
                HWY_UNROLL(4)
                for (int pair = 0; pair < lanes / 2; ++pair) {
                    block[pair] = hn::ConcatEven(tag, before[2 * pair + 1], before[2 * pair]);
                    block[pair + lanes / 2] =
                        hn::ConcatOdd(tag, before[2 * pair + 1], before[2 * pair]);
                }
            }
#endif
            HWY_UNROLL(8)
            for (int lane = 0; lane < lanes; ++lane) {
                const int column = FromPlain ? group * lanes + lane : lane * groups + group;
                hn::Store(block[lane], tag, to + column * tile_side + row_group * lanes);
            }
        }
    }
}

/// `offer`, or infinity where the two cells beside the diagonal bar it.
template <Diagonals Rule> HWY_INLINE Vector past_corner(Vector offer, Vector side, Vector other) {
    const Vector none = hn::Set(tag, infinity);
    const Vector deciding =
        Rule == Diagonals::one_side_open ? hn::Min(side, other) : hn::Max(side, other);
    return hn::IfThenElse(hn::Lt(deciding, none), offer, none);
}

/// Relaxes each row from the three cells above, or below, each of its cells. A step is priced as
/// (total + half in the cell left) + charge + half in the cell entered. Returns whether a total
/// fell. `Charged` is 0 without charges, and otherwise it is `step`.
template <Diagonals Rule, bool Transposed, int Charged>
bool sweep(SweepWork& work, double* HWY_RESTRICT totals, int step) {
    const RowsAhead ahead = std::exchange(work.ahead, {});
    const SweepCharges* charges = Charged != 0 ? &work.charges[Transposed ? 1 : 0] : nullptr;
    const double* costs = Transposed ? work.transposed_costs.data() : work.costs.data();
    Row straight_offers;
    straight_offers.fill(hn::Set(tag, infinity));
    Row diagonal_offers = straight_offers;
    Row leftward_offers = straight_offers; // where charges make them differ from the others
    Row costs_before = straight_offers;
    Vector changed_bits = hn::Zero(tag);
    for (int y = step > 0 ? 0 : tile_side - 1; y >= 0 && y < tile_side; y += step) {
        if (y < ahead.rows) {
            const char* row = ahead.first + y * ahead.stride;
            __builtin_prefetch(row, 0, 2);
            __builtin_prefetch(row + ahead.bytes / 2, 0, 2);
            __builtin_prefetch(row + ahead.bytes - 1, 0, 2);
        }
        const Row cost = load_row(costs, y);
        const Row offered = diagonal_offers;
        const Row offered_leftward = leftward_offers;
        HWY_UNROLL(8)
        for (int group = 0; group < groups; ++group) {
            const Vector straight =
                hn::Mul(cost[group], Transposed ? load(work.across_by_slot.data(), 0, group)
                                                : hn::Set(tag, work.down[y]));
            const Vector diagonal =
                hn::Mul(cost[group], Transposed ? load(work.diagonal_by_slot.data(), 0, group)
                                                : hn::Set(tag, work.diagonal[y]));
            const Vector old = load(totals, y, group);
            if constexpr (Charged < 0) {
                straight_offers[group] =
                    hn::Add(straight_offers[group], load(charges->straight.data(), y, group));
            }
            Vector total = hn::Min(old, hn::Add(straight_offers[group], straight));
            if constexpr (Rule != Diagonals::barred) {
                Vector left = left_of(offered, group);
                Vector right = right_of(Charged > 0 ? offered_leftward : offered, group);
                if constexpr (Charged < 0) {
                    left = hn::Add(left, load(charges->leftward.data(), y, group));
                    right = hn::Add(right, load(charges->rightward.data(), y, group));
                }
                if constexpr (Rule != Diagonals::free) {
                    left = past_corner<Rule>(left, costs_before[group], left_of(cost, group));
                    right = past_corner<Rule>(right, costs_before[group], right_of(cost, group));
                }
                total = hn::Min(total, hn::Add(hn::Min(left, right), diagonal));
            }
            hn::Store(total, tag, totals + y * tile_side + group * lanes);
            changed_bits = hn::Or(changed_bits, hn::Xor(old, total));
            straight_offers[group] = hn::Add(total, straight);
            diagonal_offers[group] = hn::Add(total, diagonal);
            if constexpr (Charged > 0) {
                straight_offers[group] =
                    hn::Add(straight_offers[group], load(charges->straight.data(), y, group));
                leftward_offers[group] =
                    hn::Add(diagonal_offers[group], load(charges->leftward.data(), y, group));
                diagonal_offers[group] =
                    hn::Add(diagonal_offers[group], load(charges->rightward.data(), y, group));
            }
        }
        costs_before = cost;
    }
    const hn::RebindToUnsigned<decltype(tag)> bits;
    return !hn::AllTrue(bits, hn::Eq(hn::BitCast(bits, changed_bits), hn::Zero(bits)));
}

template <Diagonals Rule, bool Transposed> bool sweep(SweepWork& work, double* totals, int step) {
    if (work.charges == nullptr) {
        return sweep<Rule, Transposed, 0>(work, totals, step);
    }
    return step > 0 ? sweep<Rule, Transposed, 1>(work, totals, 1)
                    : sweep<Rule, Transposed, -1>(work, totals, -1);
}

/// Whether no step along a row, which no sweep across the rows takes, would lower a total.
template <bool Transposed> bool rows_are_settled(const SweepWork& work, const double* totals) {
    const double* costs = Transposed ? work.transposed_costs.data() : work.costs.data();
    for (int y = 0; y < tile_side; ++y) {
        const Row total = load_row(totals, y);
        Row half;
        Row offers;
        HWY_UNROLL(8)
        for (int group = 0; group < groups; ++group) {
            half[group] =
                hn::Mul(load(costs, y, group), Transposed ? load(work.down_by_slot.data(), 0, group)
                                                          : hn::Set(tag, work.across[y]));
            offers[group] = hn::Add(total[group], half[group]);
        }
        auto falls = hn::FirstN(tag, 0);
        HWY_UNROLL(8)
        for (int group = 0; group < groups; ++group) {
            const Vector offer = hn::Min(left_of(offers, group), right_of(offers, group));
            falls = hn::Or(falls, hn::Lt(hn::Add(offer, half[group]), total[group]));
        }
        if (!hn::AllFalse(tag, falls)) {
            return false;
        }
    }
    return true;
}

template <Diagonals Rule>
bool settle_by(SweepWork& work, double* totals, Cell hint, int most_sweeps) {
    double* transposed = work.transposed_totals.data();
    bool across = hint.y == 0;
    bool upright_is_current = true;
    bool transposed_is_current = false;
    const int first_step = hint.x + hint.y < 0 ? -1 : 1;
    int idle_directions = 0; // of the four, those known to have nothing left to do
    for (int sweeps = 0; idle_directions < 4 && sweeps < most_sweeps;
         sweeps += 2, across = !across) {
        if (across && !std::exchange(transposed_is_current, true)) {
            transpose<false>(totals, transposed);
        } else if (!across && !std::exchange(upright_is_current, true)) {
            transpose<false>(transposed, totals);
        }
        for (const int step : {first_step, -first_step}) {
            if (idle_directions < 4 && (across ? sweep<Rule, true>(work, transposed, step)
                                               : sweep<Rule, false>(work, totals, step))) {
                idle_directions = 0;
                (across ? upright_is_current : transposed_is_current) = false;
            }
            ++idle_directions;
        }
        // These two have tried six of the eight moves, and the others are quicker to test than to
        // sweep.
        if ((idle_directions == 2 || idle_directions == 3) && work.charges == nullptr &&
            (across ? rows_are_settled<true>(work, transposed)
                    : rows_are_settled<false>(work, totals))) {
            idle_directions = 4;
        }
    }
    if (!upright_is_current) {
        transpose<false>(transposed, totals);
    }
    return idle_directions >= 4;
}

bool settle(SweepWork& work, double* totals, Cell hint, int most_sweeps) {
    switch (work.diagonals) {
    case Diagonals::free:
        return settle_by<Diagonals::free>(work, totals, hint, most_sweeps);
    case Diagonals::one_side_open:
        return settle_by<Diagonals::one_side_open>(work, totals, hint, most_sweeps);
    case Diagonals::both_sides_open:
        return settle_by<Diagonals::both_sides_open>(work, totals, hint, most_sweeps);
    default:
        return settle_by<Diagonals::barred>(work, totals, hint, most_sweeps);
    }
}

/// A bit for each row that holds an impassable cell.
std::uint32_t barred_rows(const double* costs) {
    std::uint32_t rows = 0;
    for (int y = 0; y < tile_side; ++y) {
        Vector highest = load(costs, y, 0);
        HWY_UNROLL(8)
        for (int group = 1; group < groups; ++group) {
            highest = hn::Max(highest, load(costs, y, group));
        }
        rows |=
            static_cast<std::uint32_t>(!hn::AllTrue(tag, hn::Lt(highest, hn::Set(tag, infinity))))
            << y;
    }
    return rows;
}

/// Whether two passable cells meet only at a corner.
bool has_pinch(const double* costs, std::uint32_t barred) {
    const Vector none = hn::Set(tag, infinity);
    const auto pinched = [none](Vector from, Vector to, Vector side, Vector other) HWY_ATTR {
        return hn::And(hn::Lt(hn::Max(from, to), none), hn::Eq(hn::Min(side, other), none));
    };
    auto found = hn::Lt(none, none);
    for (std::uint32_t rows = barred & barred << 1U; rows != 0; rows &= rows - 1) {
        const int y = std::countr_zero(rows);
        const Row above = load_row(costs, y - 1);
        const Row below = load_row(costs, y);
        HWY_UNROLL(8)
        for (int group = 0; group < groups; ++group) {
            const Vector above_left = left_of(above, group);
            const Vector below_left = left_of(below, group);
            found =
                hn::Or(found, hn::Or(pinched(above_left, below[group], above[group], below_left),
                                     pinched(above[group], below_left, above_left, below[group])));
        }
    }
    return !hn::AllFalse(tag, found);
}

void prepare(SweepWork& work) {
    transpose<true>(work.transposed_totals.data(), work.transposed_costs.data());
    transpose<false>(work.transposed_costs.data(), work.costs.data());
    const bool one = work.diagonals == Diagonals::one_side_open;
    if (one || work.diagonals == Diagonals::both_sides_open) {
        const std::uint32_t barred = barred_rows(work.costs.data());
        if (one ? !has_pinch(work.costs.data(), barred) : barred == 0) {
            work.diagonals = Diagonals::free;
        }
    }
}

} // namespace

SweepKernel sweep_kernel() { return {lanes, prepare, settle}; }

} // namespace corridor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace corridor {

HWY_EXPORT(sweep_kernel);

SweepKernel best_sweep_kernel() { return HWY_DYNAMIC_DISPATCH(sweep_kernel)(); }

} // namespace corridor
#endif
