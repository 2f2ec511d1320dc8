#include "alternatives/anneal/ensemble.hpp"
#include "alternatives/anneal/paper_move.hpp"
#include "alternatives/detour.hpp"
#include "support/reference.hpp"

#include <gtest/gtest.h>

namespace corridor::testing {
namespace {

const Grid grid(200, 150, {0, 10, 0, 0, 0, -10});

CachedRasterPtr even_ground() {
    return std::make_shared<CachedRaster>(
        stored_raster(grid, std::vector(grid.window().size(), 1.0)));
}

/// Steps from each cell toward the next.
Path by_way_of(const Path& stops) {
    Path path{stops.front()};
    for (const Cell stop : stops) {
        while (path.back() != stop) {
            const Cell rest = stop - path.back();
            path.push_back(path.back() +
                           Cell{std::clamp(rest.x, -1, 1), std::clamp(rest.y, -1, 1)});
        }
    }
    return path;
}

TEST(PaperMove, UsesBothCriteriaAndKeepsTheRouteSimple) {
    const CachedRasterPtr surface = even_ground();
    PaperRoute route(*surface, {}, by_way_of({{5, 5}, {190, 140}}));
    Random random(1);
    std::array<int, 2> by_criterion{};
    for (int move = 0; move < 500; ++move) {
        const auto exchange = route.propose(30, random);
        if (!exchange) {
            continue;
        }
        ASSERT_TRUE(exchange->cells.front() == route.cells()[exchange->first] &&
                    exchange->cells.back() == route.cells()[exchange->last]);
        ++by_criterion.at(exchange->by_common_point ? 0 : 1);
        if (exchange->by_common_point) {
            ASSERT_GT(route.visits(exchange->cells[1]), 0U);
        }
        route.apply(*exchange);
        ASSERT_FALSE(repeats_a_cell(route.cells()));
        ASSERT_TRUE(by_way_of(route.cells()) == route.cells());
    }
    EXPECT_GT(std::min(by_criterion[0], by_criterion[1]), 20);
}

TEST(Spurs, ACycleAndASpikeAreCutAndADetourIsNot) {
    const Objective objective(even_ground(), {});
    const auto cut = [&](Path path) {
        cut_spurs(objective, path, 0, path.size() - 1);
        return path;
    };
    const Path straight = by_way_of({{0, 50}, {60, 50}});
    EXPECT_TRUE(cut(by_way_of({{0, 50}, {30, 50}, {30, 70}, {30, 50}, {60, 50}})) == straight);
    EXPECT_EQ(cut(by_way_of({{0, 50}, {30, 50}, {30, 70}, {31, 70}, {31, 50}, {60, 50}})).size(),
              straight.size());
    const Path detour = by_way_of({{0, 50}, {20, 70}, {40, 70}, {60, 50}});
    EXPECT_TRUE(cut(detour) == detour);
}

TEST(Overlap, OfAWorkedExample) {
    // The second line leaves the first at right angles after 400 m, and is near it for 30 m more.
    const Line first{{0, 0}, {100, 0}};
    const Line second{{0, 0}, {40, 0}, {40, 40}};
    EXPECT_NEAR(Vicinity(second, 30, grid).share_inside(first), 430.0 / 1000, 1e-8);
    EXPECT_NEAR(overlap(first, second, 30, grid), 430.0 / 800, 1e-8);
}

TEST(Ensemble, ChangesKeepTheFiguresOfAFreshCount) {
    const Objective objective(even_ground(), {});
    Random random(2);
    const auto any_route = [&] {
        return by_way_of(
            {{0, 70}, {40, 70}, {80, random.below(150)}, {130, 50 + random.below(40)}, {199, 70}});
    };
    const std::array ends{Region({0, 70}), Region({199, 70})};
    const AlternativesProblem problem(objective, ends, {any_route()}, {.separation = 55});
    Ensemble ensemble(problem, {problem.best, any_route(), any_route()});
    for (int move = 0; move < 100; ++move) {
        auto change = ensemble.consider(1 + random.below(2U), any_route());
        for (int times = random.below(3); change && times > 0; --times) {
            ensemble.apply(*change);
        }
        const Ensemble fresh(problem, ensemble.paths());
        ASSERT_NEAR(ensemble.total_cost(), fresh.total_cost(), 1e-6);
        for (const auto& [a, b] : {std::pair(0U, 1U), {0U, 2U}, {1U, 2U}}) {
            ASSERT_NEAR(ensemble.overlap(a, b), fresh.overlap(a, b), 1e-9);
            ASSERT_NEAR(
                ensemble.overlap(a, b),
                overlap(line_through(ensemble.path(a)), line_through(ensemble.path(b)), 55, grid),
                0.03);
        }
    }
}

} // namespace
} // namespace corridor::testing
