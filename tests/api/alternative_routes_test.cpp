#include <corridor/anneal/alternative_routes.hpp>

#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>

namespace corridor {
namespace {

TEST(PublicInterface, FindsBothWaysRoundAnIsland) {
    const std::string path = testing::TempDir() + "corridor-island.asc";
    std::ofstream(path)
        << "ncols 7\nnrows 3\nxllcorner 0\nyllcorner 0\ncellsize 10\nNODATA_value -1\n"
           "0 1 1 1 1 1 0\n0 -1 -1 -1 -1 -1 0\n0 2 2 2 2 2 0\n";
    const CostRaster costs(path);
    std::filesystem::remove(path);
    const Point from{5, 15};
    const Point to{65, 15};
    const std::vector<PricedRoute> routes = alternative_routes(costs, from, to, {.separation = 5});
    ASSERT_EQ(routes.size(), 2U);
    EXPECT_DOUBLE_EQ(routes[0].cost, 50);
    EXPECT_DOUBLE_EQ(routes[1].cost, 100);
    EXPECT_EQ(routes[0].line, cheapest_route(costs, from, to).line);
    EXPECT_THROW(alternative_routes(costs, from, to, {.routes = 0}), UsageError);
    EXPECT_THROW(cheapest_route(costs, from, {35, 15}), DataError);
}

} // namespace
} // namespace corridor
