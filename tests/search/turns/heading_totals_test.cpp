#include "search/tiled/totals.hpp"
#include "search/turns/heading_graph.hpp"
#include "search/turns/heading_search.hpp"
#include "support/reference.hpp"

#include <gtest/gtest.h>

#include <atomic>
#include <numbers>
#include <queue>

namespace corridor::testing {
namespace {

Landscape rough_ground(Random& random, const Grid& grid) {
    Landscape land{grid, {}};
    for_each_cell(grid.window(), [&](Cell cell) {
        land.costs.push_back(random.chance(0.01)
                                 ? infinity
                                 : random.between(1, 3) + (cell.x / 9 + cell.y / 7) % 3 * 2);
    });
    return land;
}

/// Dijkstra's algorithm back from `end`, over cells and the moves that enter them.
std::vector<double> plain_totals(const Landscape& land, const RouteSettings& settings, Cell end) {
    const auto moves = moves_for(settings.neighbours);
    const Window cells = land.grid.window();
    const CellScale& scale = land.grid.scale(0);
    std::vector<double> steps(cells.size() * moves.size());
    std::vector<double> totals(steps.size(), infinity);
    for_each_cell(cells, [&](Cell cell) {
        for (std::size_t move = 0; move < moves.size(); ++move) {
            steps[cells.offset(cell) * moves.size() + move] =
                reference_step(land, {}, cell, moves[move]);
        }
    });
    using Entry = std::tuple<double, int, int, std::size_t>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open;
    const auto offer = [&](Cell cell, std::size_t move, double total) {
        if (double& known = totals[cells.offset(cell) * moves.size() + move]; total < known) {
            open.emplace(known = total, cell.x, cell.y, move);
        }
    };
    for (std::size_t move = 0; move < moves.size(); ++move) {
        offer(end, move, 0);
    }
    for (; !open.empty();) {
        auto [total, x, y, move] = open.top();
        open.pop();
        const Point after = scale.metres(as_point(moves[move]));
        double length = 0;
        Cell cell{x, y};
        while (length == 0 || length < settings.design.min_leg - 1e-9) {
            cell = cell - moves[move];
            total +=
                cells.contains(cell) ? steps[cells.offset(cell) * moves.size() + move] : infinity;
            if (length == 0 && total < infinity) {
                offer(cell, move, total);
            }
            length += norm(after);
        }
        for (std::size_t earlier = 0; earlier < moves.size() && total < infinity; ++earlier) {
            const Point before = scale.metres(as_point(moves[earlier]));
            const double turn = std::atan2(std::abs(cross(before, after)), dot(before, after)) *
                                180 / std::numbers::pi;
            if (turn > 1e-6 && turn < 179.999 && turn < settings.design.max_turn + 1e-6) {
                offer(cell, earlier, total + settings.design.bend_cost->least());
            }
        }
    }
    return totals;
}

TEST(HeadingTotals, FallJustShortOfAPlainSearch) {
    for (int seed = 0; seed < 6; ++seed) {
        SCOPED_TRACE(seed);
        Random random(seed);
        const Landscape land =
            rough_ground(random, {135, 70, {0, 10, 0, 0, 0, seed % 2 == 0 ? -10.0 : -14.0}});
        const RouteSettings settings{
            .neighbours = seed % 3 == 2 ? 16 : 8,
            .design = {.max_turn = seed < 3 ? 60.0 : 180.0,
                       .min_leg = std::array{0.0, 45.0, 250.0}.at(seed / 2),
                       .bend_cost = 40.0 * (seed % 3)}};
        const Cell end = land.random_open_cell(random);
        // With no start to reach, the totals spread everywhere.
        const HeadingTotals totals(Objective(land.surface(), settings),
                                   std::array{Region(), Region(end)}, *settings.design.bend_cost,
                                   1e4, {.threads = 1 + seed % 2});
        const std::vector<double> expected = plain_totals(land, settings, end);
        auto next = expected.begin();
        int wrong = 0;
        for_each_cell(land.grid.window(), [&](Cell cell) {
            for (int move = 0; move < settings.neighbours; ++move, ++next) {
                const double found = totals.at(cell, 0, move);
                wrong += found <= *next && found >= *next - 0.1 ? 0 : 1;
            }
        });
        EXPECT_EQ(wrong, 0);
    }
}

TEST(HeadingTotals, LeaveTheOptimumAsItIs) {
    int routes = 0;
    for (int seed = 0; seed < 60; ++seed) {
        SCOPED_TRACE(seed);
        Random random(seed);
        const Landscape any = random_landscape(random, 150);
        const Landscape land = seed % 4 == 0 ? any : rough_ground(random, any.grid);
        std::vector<Region> stops;
        for (int stop = 0; stop < 2 + seed % 3; ++stop) {
            stops.push_back(land.random_square(random, random.below(3)));
        }
        const BendCost bend_cost =
            seed % 5 == 0 ? parse_bend_cost("50:30,100:400,180:900") : 100.0 * random.below(3);
        const Objective objective(
            land.surface(),
            {.pricing = {.step_cost = seed % 7 == 0 ? StepCost::cell : StepCost::length},
             .design = {.max_turn = seed % 2 == 0 ? 180.0 : 100.0,
                        .min_leg = 70.0 * random.below(4),
                        .bend_cost = bend_cost}});
        const std::vector<CachedRasterPtr> onward =
            onward_totals(objective.model(), stops, infinity);
        HeadingGraph::Problem problem{objective, stops,   onward,    bend_cost,
                                      infinity,  nullptr, 10'000'000};
        HeadingGraph plain(problem);
        const bool has_route = plain.search().has_value();
        // Some of the scales are so low that the totals are capped.
        const HeadingTotals totals(objective, stops, bend_cost, std::pow(10, random.between(2, 6)),
                                   {});
        problem.totals = &totals;
        HeadingGraph guided(problem);
        ASSERT_EQ(guided.search().has_value(), has_route);
        ASSERT_TRUE(!has_route || std::abs(guided.total() - plain.total()) <= 1e-9 * plain.total());
        routes += has_route ? 1 : 0;
    }
    EXPECT_GT(routes, 35);
}

TEST(HeadingSearch, ReadsOnlyTheNeighbourhoodOfAShortRoute) {
    std::atomic<std::size_t> read = 0;
    const auto ground = std::make_shared<CachedRaster>(computed_raster(
        {20'000, 20'000, {0, 50, 0, 0, 0, -50}}, [&](const Window& window, Plane<double> out) {
            read += window.size();
            out.fill(window.width(), window.height(), 2);
        }));
    const Objective objective(ground, {.design = {.max_turn = 45}});
    const HeadingResult found =
        search_with_headings(objective, std::array{Region({9000, 9000}), Region({9008, 9006})}, 0);
    EXPECT_NEAR(objective.legs(found.path.value()), 100 * (2 + 6 * std::numbers::sqrt2), 1e-9);
    EXPECT_LT(read, 1'000'000U);
}

TEST(HeadingSearch, SaysWhereALargeRasterIsBlocked) {
    // The only way through the wall has a right angle.
    Landscape land{{700, 500, {0, 10, 0, 0, 0, -10}}, {}};
    for_each_cell(land.grid.window(), [&](Cell cell) {
        const bool in_gap = (cell.y == 200 && cell.x <= 610) ||
                            (cell.x == 610 && cell.y >= 200 && cell.y <= 220) ||
                            (cell.y == 220 && cell.x >= 610);
        land.costs.push_back(cell.x < 600 || cell.x > 620 || in_gap ? 1 : infinity);
    });
    const HeadingResult found = search_with_headings(
        Objective(land.surface(), {.pricing = {Corners::both}, .design = {.max_turn = 45}}),
        std::array{Region({10, 10}), Region({690, 400})}, 0);
    EXPECT_FALSE(found.path);
    EXPECT_EQ(found.inexact_reason, "");
    EXPECT_TRUE((Window{600, 200, 621, 221}).contains(found.blocked.value()));
}

} // namespace
} // namespace corridor::testing
