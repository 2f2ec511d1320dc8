#include "base/random.hpp"
#include "route/path.hpp"
#include "route/segment_sieve.hpp"

#include <gtest/gtest.h>

namespace corridor {
namespace {

TEST(SegmentSieve, KeepsEverySegmentThatTouchesALegAndDiscardsMostOthers) {
    constexpr std::uint32_t count = 100;
    Random random(1);
    // Whole numbers make many of them touch, or lie in line.
    const auto any_place = [&] { return as_point({random.below(12), random.below(12)}); };
    std::size_t touching = 0;
    std::size_t asked = 0;
    std::size_t kept = 0;
    for (int trial = 0; trial < 200; ++trial) {
        std::array<std::vector<float>, 4> figures;
        std::vector<std::array<Point, 2>> segments;
        for (std::size_t index = 0; index < count + SegmentEnds::padding; ++index) {
            const auto [from, to] = segments.emplace_back(std::array{any_place(), any_place()});
            figures[0].push_back(static_cast<float>(from.x));
            figures[1].push_back(static_cast<float>(from.y));
            figures[2].push_back(static_cast<float>(to.x));
            figures[3].push_back(static_cast<float>(to.y));
        }
        const Point from = any_place();
        const Point to = from + as_point({1 + random.below(6), random.below(13) - 6});
        const std::array<SegmentRun, 2> runs{{{3, 40}, {45, count}}};
        std::vector<std::uint32_t> found;
        sift_segments(
            {figures[0].data(), figures[1].data(), figures[2].data(), figures[3].data(), 1e-4F},
            runs, from, to, found);
        for (std::uint32_t index = 0; index < segments.size(); ++index) {
            const bool is_asked = (index >= 3 && index < 40) || (index >= 45 && index < count);
            const bool touches = legs_meet(from, to, segments[index][0], segments[index][1]);
            const bool is_kept = std::ranges::count(found, index) == 1;
            ASSERT_TRUE(is_asked ? is_kept || !touches : !is_kept) << trial << ", " << index;
            asked += is_asked ? 1 : 0;
            touching += is_asked && touches ? 1 : 0;
        }
        kept += found.size();
    }
    EXPECT_GT(touching, 1000U);
    EXPECT_LT(kept - touching, (asked - touching) / 4);
}

} // namespace
} // namespace corridor
