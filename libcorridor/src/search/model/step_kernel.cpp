#include "search/model/step_kernel.hpp"

#include "base/invariant.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "search/model/step_kernel.cpp"
#include <hwy/foreach_target.h> // compiles this file once for each instruction set

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace corridor::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::ScalableTag<double> tag;
constexpr int lanes = static_cast<int>(hn::MaxLanes(tag));

// Whole rows are worked. Steps from beyond a row's end read the next row, and stay infinite.

template <std::size_t Pieces>
void sum_pieces(const TileSteps& steps, int first, int end, const double* costs,
                const PieceValues& factors) {
    const Stencil& stencil = steps.stencil;
    const auto none = hn::Set(tag, infinity);
    const Window ends = steps.ends();
    std::array<const double*, Pieces> pieces{};
    std::array<hn::Vec<decltype(tag)>, Pieces> by;
    for (std::size_t piece = 0; piece < Pieces; ++piece) {
        pieces[piece] = costs + first + tile_offset(stencil.pieces[piece].cell - stencil.move);
        by[piece] = hn::Set(tag, factors[piece]);
    }
    double* weights = steps.weights + first;
    for (int x = 0; x < tile_side; x += lanes) {
        const auto inside = hn::AndNot(hn::FirstN(tag, std::max(ends.left - x, 0)),
                                       hn::FirstN(tag, std::clamp(ends.right - x, 0, lanes)));
        for (int at = x; at < end - first; at += tile_side) {
            auto sum = hn::Mul(hn::LoadU(tag, pieces[0] + at), by[0]);
            HWY_UNROLL(6)
            for (std::size_t piece = 1; piece < Pieces; ++piece) {
                sum = hn::Add(sum, hn::Mul(hn::LoadU(tag, pieces[piece] + at), by[piece]));
            }
            // A barrier without a factor makes it NaN.
            hn::StoreU(hn::IfThenElse(hn::And(inside, hn::Lt(sum, none)), sum, none), tag,
                       weights + at);
        }
    }
}

void ground_rows(const TileSteps& steps, int first, int end, const double* costs,
                 const PieceValues& factors, Corners corners) {
    const Stencil& stencil = steps.stencil;
    const std::size_t count = stencil.pieces.size();
    CORRIDOR_ASSERT(count == 2 || count == 4 || count == 6);
    (count == 2   ? sum_pieces<2>
     : count == 4 ? sum_pieces<4>
                  : sum_pieces<6>)(steps, first, end, costs, factors);
    if (corners == Corners::none) {
        return;
    }
    const auto none = hn::Set(tag, infinity);
    double* weights = steps.weights;
    for (const auto& [one, other] : stencil.corners) {
        const int to_one = tile_offset(one - stencil.move);
        const int to_other = tile_offset(other - stencil.move);
        for (int at = first; at < end; at += lanes) {
            const auto a = hn::LoadU(tag, costs + at + to_one);
            const auto b = hn::LoadU(tag, costs + at + to_other);
            const auto deciding = corners == Corners::both ? hn::Max(a, b) : hn::Min(a, b);
            hn::StoreU(hn::IfThenElse(hn::Lt(deciding, none), hn::LoadU(tag, weights + at), none),
                       tag, weights + at);
        }
    }
}

template <std::size_t Count>
void add_samples(const TileSteps& steps, int first, int end, const double* heights,
                 const PieceValues& runs, GradePrice price) {
    using Vector = hn::Vec<decltype(tag)>;
    struct Part {
        Vector under_share, other_share, to_tens, cost;
        int under, other;
    };
    std::array<Part, Count> parts;
    const Cell move = steps.stencil.move;
    for (std::size_t index = 0; index < Count; ++index) {
        const HeightSample& sample = steps.stencil.samples[index + 1];
        parts[index] = {
            hn::Set(tag, 1 - sample.other_share), hn::Set(tag, sample.other_share),
            hn::Set(tag, 10 / runs[index]),       hn::Set(tag, price.cost * runs[index]),
            tile_offset(sample.under - move),     tile_offset(sample.other - move)};
    }
    const auto none = hn::Set(tag, infinity);
    const auto most = hn::Set(tag, price.most_tens);
    double* weights = steps.weights;
    for (int at = first; at < end; at += lanes) {
        auto sum = hn::LoadU(tag, weights + at);
        auto before = hn::LoadU(tag, heights + at - tile_offset(move));
        HWY_UNROLL(3)
        for (std::size_t index = 0; index < Count; ++index) {
            const Part& part = parts[index];
            auto height = hn::LoadU(tag, heights + at + part.under);
            if (index + 1 < Count) { // as `HeightSample::height`; the last is on a centre
                const auto beside = hn::LoadU(tag, heights + at + part.other);
                height = hn::IfThenElse(
                    hn::Lt(beside, none),
                    hn::Add(hn::Mul(height, part.under_share), hn::Mul(beside, part.other_share)),
                    height);
            }
            const auto tens = hn::Mul(hn::Sub(height, before), part.to_tens);
            sum = hn::IfThenElse(hn::Le(hn::Abs(tens), most),
                                 hn::Add(sum, hn::Mul(hn::Mul(part.cost, tens), tens)), none);
            before = height;
        }
        hn::StoreU(sum, tag, weights + at);
    }
}

void grade_rows(const TileSteps& steps, int first, int end, const double* heights,
                const PieceValues& runs, GradePrice price) {
    const int count = sample_count(steps.stencil.move);
    (count == 1   ? add_samples<1>
     : count == 2 ? add_samples<2>
                  : add_samples<3>)(steps, first, end, heights, runs, price);
}

} // namespace corridor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace corridor {

HWY_EXPORT(ground_rows);
HWY_EXPORT(grade_rows);

void set_ground(const TileSteps& steps, int top, int bottom, const TileValues& costs,
                const PieceValues& factors, Corners corners) {
    HWY_DYNAMIC_DISPATCH(ground_rows)
    (steps, top * tile_side, bottom * tile_side, costs.data(), factors, corners);
}

void add_grades(const TileSteps& steps, int top, int bottom, const TileValues& heights,
                const PieceValues& runs, GradePrice price) {
    HWY_DYNAMIC_DISPATCH(grade_rows)
    (steps, top * tile_side, bottom * tile_side, heights.data(), runs, price);
}

} // namespace corridor
#endif
