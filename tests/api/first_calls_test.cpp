#include <corridor/anneal/alternative_routes.hpp>

#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>

namespace corridor {
namespace {

TEST(PublicInterface, FindsBothWaysRoundAnIsland) {
    const std::string path = ::testing::TempDir() + "corridor-island.asc";
    std::ofstream(path)
        << "ncols 7\nnrows 3\nxllcorner 0\nyllcorner 0\ncellsize 10\nNODATA_value -1\n"
           "0 1 1 1 1 1 0\n0 -1 -1 -1 -1 -1 0\n0 2 2 2 2 2 0\n";
    std::vector<std::string> warnings;
    const CostRaster costs(path, "",
                           [&](const std::string& message) { warnings.push_back(message); });
    const CostRaster silent(path);
    std::filesystem::remove(path);
    const Point from{5, 15};
    const Point to{65, 15};
    const std::vector<PricedRoute> routes = alternative_routes(costs, from, to, {.separation = 5});
    ASSERT_EQ(routes.size(), 2U);
    EXPECT_DOUBLE_EQ(routes[0].cost, 50);
    EXPECT_DOUBLE_EQ(routes[1].cost, 100);
    EXPECT_EQ(routes[0].line, cheapest_route(costs, from, to).line);
    EXPECT_EQ(alternative_routes(silent, from, to, {.separation = 5}).size(), 2U);
    alternative_routes(costs, from, to, {.separation = 5});
    ASSERT_GE(warnings.size(), 2U);
    EXPECT_TRUE(warnings.back().starts_with("found only 2 of the 5"));
    EXPECT_EQ(warnings.back(), warnings.end()[-2]);
    EXPECT_THROW(alternative_routes(costs, from, to, {.routes = 0}), UsageError);
    EXPECT_THROW(cheapest_route(costs, from, {35, 15}), DataError);
}

TEST(PublicInterface, WarnsOfTheRasterItself) {
    const std::string path = ::testing::TempDir() + "corridor-degrees.asc";
    std::ofstream(path) << "ncols 2\nnrows 1\nxllcorner 3\nyllcorner 50\ncellsize 0.001\n1 1\n";
    std::string heard;
    const CostRaster costs(path, "", [&](const std::string& message) { heard += message; });
    std::filesystem::remove(path);
    EXPECT_NE(heard.find("probably in degrees"), std::string::npos);
}

} // namespace
} // namespace corridor
