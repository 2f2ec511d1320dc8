#include "grid/burn.hpp"

#include "base/random.hpp"
#include "plane/capsule.hpp"

#include <gtest/gtest.h>

namespace corridor {
namespace {

const Window window{0, 0, 40, 40};

std::size_t edge_connected_size(const Region& region) {
    Path reached{region.first()};
    for (std::size_t next = 0; next < reached.size(); ++next) {
        for (const Cell step : {Cell{1, 0}, {-1, 0}, {0, 1}, {0, -1}}) {
            const Cell cell = reached[next] + step;
            if (region.contains(cell) && std::count(reached.begin(), reached.end(), cell) == 0) {
                reached.push_back(cell);
            }
        }
    }
    return reached.size();
}

TEST(Burn, LinesThroughCornersAndCentresAreEdgeConnected) {
    Random random(1);
    const auto vertex = [&] { return Point{random.below(78) / 2.0, random.below(78) / 2.0}; };
    for (int trial = 0; trial < 1000; ++trial) {
        const Line line{vertex(), vertex(), vertex()};
        const Region cells = burnt_region([&](const auto& sink) { burn_line(line, window, sink); });
        ASSERT_EQ(edge_connected_size(cells), cells.size()) << trial;
        ASSERT_TRUE(cells.contains(cell_at(line.front())) && cells.contains(cell_at(line.back())));
    }
}

TEST(Burn, APolygonOnCellEdgesBurnsOnlyItsOwnCells) {
    const Shape square{{}, {}, {{{{2, 3}, {7, 3}, {7, 6}, {2, 6}, {2, 3}}}}};
    const Region cells =
        burnt_region([&](const auto& sink) { burn_touched(square, window, sink); });
    EXPECT_EQ(cells.bounds(), (Window{2, 3, 7, 6}));
    EXPECT_EQ(cells.size(), 15U);
}

TEST(Burn, NearMeansTheCentreIsWithinTheDistance) {
    const Grid grid(40, 40, {0, 10, 0, 0, 0, -30});
    const CellScale& scale = grid.scale(0);
    Random random(2);
    for (int trial = 0; trial < 100; ++trial) {
        const Point a{random.between(-5, 45), random.between(-5, 45)};
        const Point b{random.between(-5, 45), random.between(-5, 45)};
        const double distance = random.between(0, 150);
        const Region cells = burnt_region([&](const auto& sink) {
            burn_near({a, b}, distance, grid, window, sink);
        });
        for (int index = 0; index < 1600; ++index) {
            const Cell cell{index % 40, index / 40};
            ASSERT_EQ(cells.contains(cell), distance_to_segment(scale.metres(centre_of(cell) - a),
                                                                scale.metres(b - a)) <= distance);
        }
    }
}

} // namespace
} // namespace corridor
