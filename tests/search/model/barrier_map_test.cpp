#include "base/random.hpp"
#include "search/model/barrier_map.hpp"
#include "support/sites.hpp"

#include <gtest/gtest.h>

#include <set>

namespace corridor::testing {
namespace {

TEST(BarrierMap, TriesEveryBarrierWithinReachOfASegmentAndNoOpenCell) {
    constexpr int columns = 300;
    constexpr int rows = 210;
    const CachedRasterPtr ground = raster_of(columns, rows, [](Cell cell) {
        return Random(key_of(cell)).chance(cell.x < columns / 2 ? 0.02 : 0.0005) ? infinity : 1;
    });
    const BarrierMap barriers(ground);
    Random random(1);
    int near = 0;
    for (int draw = 0; draw < 400; ++draw) {
        const Point from{random.between(0, columns), random.between(0, rows)};
        const double size = draw % 2 == 0 ? 20 : 300;
        const Point to = from + Point{draw % 7 == 0 ? 0 : random.between(-size, size),
                                      draw % 5 == 0 ? 0 : random.between(-size, size)};
        const Point reach{random.between(0, 4), random.between(0, 4)};
        std::set<std::uint64_t> tried;
        EXPECT_FALSE(barriers.any_near(from, to, reach, [&](Cell cell) {
            EXPECT_FALSE(ground->passable(cell));
            tried.insert(key_of(cell));
            return false;
        }));
        constexpr int samples = 600;
        for (int sample = 0; sample <= samples; ++sample) {
            const Point at = from + (to - from) * (1.0 * sample / samples);
            const Window round =
                Window::of(cell_at(at - reach)).joined(Window::of(cell_at(at + reach)));
            for_each_cell(round.clipped(ground->grid().window()), [&](Cell cell) {
                if (!ground->passable(cell)) {
                    ++near;
                    ASSERT_TRUE(tried.contains(key_of(cell))) << "draw " << draw;
                }
            });
        }
        EXPECT_EQ(barriers.any_near(from, to, reach, [](Cell) { return true; }), !tried.empty());
    }
    EXPECT_GT(near, 1000);
}

} // namespace
} // namespace corridor::testing
