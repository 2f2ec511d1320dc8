#include "route/segment_sieve.hpp"

#include <array>
#include <bit>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "route/segment_sieve.cpp"
#include <hwy/foreach_target.h> // compiles this file once for each instruction set

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace corridor::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

void sift_runs(const SegmentEnds& ends, std::span<const SegmentRun> runs, Point from, Point to,
               std::vector<std::uint32_t>& found) {
    constexpr hn::CappedTag<float, SegmentEnds::padding> floats;
    constexpr auto at_once = static_cast<std::uint32_t>(hn::MaxLanes(floats));
    const auto of = [floats](double value)
                        HWY_ATTR { return hn::Set(floats, static_cast<float>(value)); };
    const double length = norm(to - from);
    const Point way = (to - from) * (1 / length);
    const Point middle = (from + to) * 0.5;
    const auto way_x = of(way.x);
    const auto way_y = of(way.y);
    const auto middle_x = of(middle.x);
    const auto middle_y = of(middle.y);
    const auto blur = of(ends.blur);
    const auto half = of(length / 2 + ends.blur);
    for (const auto [first, end] : runs) {
        for (std::uint32_t at = first; at < end; at += at_once) {
            const auto x0 = hn::Sub(hn::LoadU(floats, ends.from_x + at), middle_x);
            const auto y0 = hn::Sub(hn::LoadU(floats, ends.from_y + at), middle_y);
            const auto x1 = hn::Sub(hn::LoadU(floats, ends.to_x + at), middle_x);
            const auto y1 = hn::Sub(hn::LoadU(floats, ends.to_y + at), middle_y);
            // Both ends lie to one side of the leg, or beyond one of its ends, or it may touch.
            const auto aside0 = hn::Sub(hn::Mul(way_x, y0), hn::Mul(way_y, x0));
            const auto aside1 = hn::Sub(hn::Mul(way_x, y1), hn::Mul(way_y, x1));
            const auto along0 = hn::Add(hn::Mul(way_x, x0), hn::Mul(way_y, y0));
            const auto along1 = hn::Add(hn::Mul(way_x, x1), hn::Mul(way_y, y1));
            const auto is_astride =
                hn::Le(hn::Max(hn::Min(aside0, aside1), hn::Neg(hn::Max(aside0, aside1))), blur);
            const auto is_abreast =
                hn::Le(hn::Max(hn::Min(along0, along1), hn::Neg(hn::Max(along0, along1))), half);
            std::array<std::uint8_t, 8> bits{};
            hn::StoreMaskBits(floats,
                              hn::And(hn::And(is_astride, is_abreast),
                                      hn::FirstN(floats, std::min(end - at, at_once))),
                              bits.data());
            for (unsigned lanes = bits[0] | unsigned{bits[1]} << 8U; lanes != 0;
                 lanes &= lanes - 1) {
                found.push_back(at + std::countr_zero(lanes));
            }
        }
    }
}

} // namespace corridor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace corridor {

HWY_EXPORT(sift_runs);

void sift_segments(const SegmentEnds& ends, std::span<const SegmentRun> runs, Point from, Point to,
                   std::vector<std::uint32_t>& found) {
    HWY_DYNAMIC_DISPATCH(sift_runs)(ends, runs, from, to, found);
}

} // namespace corridor
#endif
