#include "route/overlap.hpp"
#include "route/route.hpp"

#include <gtest/gtest.h>

#include <numbers>

namespace corridor::testing {
namespace {

CachedRaster two_by_two(const std::vector<double>& costs) {
    return CachedRaster(stored_raster(Grid(2, 2, {0, 10, 0, 20, 0, -10}), costs));
}

TEST(LinePrice, IsTheLengthInEachCellTimesItsCost) {
    const LinePrice price =
        price_line(two_by_two({1, 2, 3, 4}), Line{{0.2, 0.5}, {1.5, 0.5}, {1.5, 1.9}}, {});
    EXPECT_NEAR(price.cost, 8 * 1 + 10 * 2 + 9 * 4, 1e-12);
    EXPECT_NEAR(price.length, 27, 1e-12);
    EXPECT_EQ(price.cells, 3);
}

TEST(LinePrice, KeepsTheRuleOnCorners) {
    const Line diagonal = line_through(Path{{0, 0}, {1, 1}});
    const CachedRaster costs = two_by_two({1, infinity, 3, 4});
    EXPECT_NEAR(price_line(costs, diagonal, {Corners::one}).cost, 25 * std::numbers::sqrt2, 1e-12);
    const LinePrice barred = price_line(costs, diagonal, {Corners::both});
    EXPECT_EQ(barred.cost, infinity);
    EXPECT_EQ(barred.obstacle.value().kind, Obstacle::Kind::corner);
}

TEST(BendCost, ATurnAtTheTopOfAClassIsInIt) {
    const BendCost cost = parse_bend_cost("45:10,90:30");
    EXPECT_EQ(cost.of({1, 0}, {1, 1}), 10);
    EXPECT_EQ(cost.of({1, 0}, {1, 1.001}), 30);
    EXPECT_EQ((Design{.max_turn = 120, .bend_cost = cost}.sharpest_turn()), 90);
    EXPECT_THROW(parse_bend_cost("90:30,45:10"), UsageError);
}

TEST(Overlap, IsTheShareOfALineNearTheOther) {
    // They run 30 m apart for 400 m. At 50 m, the longer is near for 40 m beyond the shorter's end.
    const Grid grid(200, 20, {0, 10, 0, 200, 0, -10});
    const Vicinity near_shorter({{0, 5}, {40, 5}}, 50, grid);
    EXPECT_NEAR(near_shorter.share_inside({{0, 8}, {100, 8}}), 0.44, 1e-6);
    EXPECT_NEAR(overlap({{0, 5}, {40, 5}}, {{0, 8}, {100, 8}}, 50, grid), 1, 1e-9);
}

TEST(Routes, AreRankedByObjectiveWithinTheirPairs) {
    std::vector<Route> routes{{.line = {}, .price = {90}, .objective = 150},
                              {.line = {}, .price = {120}},
                              {.line = {}, .price = {200}, .pair_id = "other"}};
    rank_routes(routes);
    EXPECT_EQ(routes[0].price.cost, 120);
    EXPECT_DOUBLE_EQ(routes[1].extra.value(), 0.25);
    EXPECT_EQ(routes[2].extra, 0);
}

} // namespace
} // namespace corridor::testing
