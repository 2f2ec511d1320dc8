#include "base/random.hpp"
#include "route/layout.hpp"
#include "route/overlap.hpp"
#include "route/strip_tree.hpp"

#include <gtest/gtest.h>

namespace corridor::testing {
namespace {

TEST(StripTree, FindsWhatALookAtEverySegmentDoes) {
    const CellScale scale{{7, 2}, {-1, 13}};
    for (int seed = 0; seed < 200; ++seed) {
        Random random(seed);
        Line line{{0, 0}};
        for (int steps = 1 + random.below(500); steps > 0; --steps) {
            const double across = random.between(-1, 1);
            line.push_back(line.back() + Point{random.between(-0.5, 1), across});
        }
        const Point place = line[random.below(line.size())] + Point{0.3, random.between(-5, 5)};
        const double reach = random.between(0, 60);
        const StripTree tree(line);
        std::vector<bool> is_visited(line.size());
        tree.for_each_near(0, line.size() - 1, place, reach, scale, [&](std::size_t segment) {
            is_visited[segment] = true;
            return true;
        });
        std::pair<double, std::size_t> nearest{infinity, 0};
        for (std::size_t at = 0; at + 1 < line.size(); ++at) {
            const double distance = distance_to_segment(scale.metres(place - line[at]),
                                                        scale.metres(line[at + 1] - line[at]));
            nearest = std::min(nearest, {distance, at});
            EXPECT_TRUE(is_visited[at] || distance > reach) << seed;
        }
        EXPECT_EQ(tree.nearest(place, scale), nearest) << seed;
    }
}

Line arc_of(double radius, double degrees, int chords) {
    Line line;
    for (int at = 0; at <= chords; ++at) {
        const double angle = degrees * radians_a_degree * at / chords;
        line.push_back(Point{std::cos(angle), std::sin(angle)} * radius);
    }
    return line;
}

TEST(FinelyDrawnLines, OverlapAsTheirCirclesDo) {
    // The longer arc is within 5 of the shorter for a chord of 5 past the end of that.
    const double past_the_end = 2 * std::asin(5.0 / 200) / radians_a_degree;
    EXPECT_NEAR(Vicinity(arc_of(100, 45, 50'000), 5, Grid()).share_inside(arc_of(100, 90, 70'000)),
                (45 + past_the_end) / 90, 1e-6);
}

TEST(FinelyDrawnLines, KeepAnArcThatFollowsALongCurveWithACorner) {
    // The first curve ends in a corner, so it is no arc. A straight then leads into a true one.
    Line line = arc_of(50, 60, 5000);
    line.push_back({100, -200});
    const Line arc = arc_of(100, 40, 5000);
    line.insert(line.end(), arc.begin(), arc.end());
    const Layout layout(line, Grid());
    EXPECT_TRUE(layout.bends.back().is_arc());
    EXPECT_NEAR(layout.bends.back().radius, 100, 1e-3);
    EXPECT_NEAR(layout.bends.back().deflection, 40, 1e-3);
}

} // namespace
} // namespace corridor::testing
