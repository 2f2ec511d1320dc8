#include "route/path.hpp"
#include "routing/router.hpp"
#include "search/alignment/improvement.hpp"
#include "support/plain_alignments.hpp"

#include <gtest/gtest.h>

namespace corridor::testing {
namespace {

Draw drawn(Random& random, Cell size, double barriers) {
    Draw draw{{{size.x, size.y, {0, 10, 0, 0, 0, random.chance(0.5) ? -10.0 : -14.0}}, {}}};
    const bool rough = random.chance(0.5);
    for_each_cell(draw.land.grid.window(), [&](Cell) {
        draw.land.costs.push_back(random.chance(barriers)       ? infinity
                                  : rough && random.chance(0.4) ? 200
                                                                : random.between(1, 9));
    });
    constexpr std::array turns{20.0, 50.0, 70.0, 100.0, 140.0, 180.0};
    draw.settings = {.pricing = {static_cast<Corners>(random.below(3))},
                     .design = {.max_turn = turns.at(random.below(turns.size())),
                                .min_leg = 12.0 * random.below(3),
                                .bend_cost = 15.0 * random.below(3)},
                     .straighten = true};
    do {
        draw.stops = {{draw.land.random_open_cell(random)}, {draw.land.random_open_cell(random)}};
    } while (draw.stops[0] == draw.stops[1]);
    return draw;
}

TEST(GroundWindow, PricesALegAsSlicesOfItDo) {
    int barred = 0;
    for (int seed = 0; seed < 200; ++seed) {
        Random random(seed);
        const Landscape land = random_landscape(random, seed % 4 == 0 ? 200 : 25); // of many blocks
        const GroundWindow ground(land.surface(), land.grid.window());
        const Landscape on_squares{{land.grid.columns(), land.grid.rows(), {0, 1, 0, 0, 0, 1}},
                                   land.costs};
        for (int leg = 0; leg < 50; ++leg) {
            const Cell from = land.random_open_cell(random);
            const Cell to = land.random_open_cell(random);
            const auto corners = static_cast<Corners>(leg % 3);
            const double expected = reference_step(on_squares, {corners}, from, to - from);
            const double found = ground.mean(from, to, corners) * norm(as_point(to - from));
            barred += expected == infinity ? 1 : 0;
            ASSERT_TRUE(found == expected ||
                        std::abs(found - expected) <= 1e-6 * std::min(found, expected))
                << seed << ": " << found << ", " << expected;
        }
    }
    EXPECT_TRUE(barred > 1000 && barred < 9000);
}

TEST(GroundWindow, PricesPiecesOffTheCentresAsTheirLineIsPriced) {
    int barred = 0;
    for (int seed = 0; seed < 200; ++seed) {
        Random random(seed);
        const Landscape land = random_landscape(random, seed % 4 == 0 ? 200 : 25);
        const CachedRasterPtr costs = std::make_shared<CachedRaster>(stored_raster(
            {land.grid.columns(), land.grid.rows(), {0, 10, 0, 0, 0, -14}}, land.costs));
        const GroundWindow ground(costs, land.grid.window());
        for (int trial = 0; trial < 50; ++trial) {
            // Quarters of a cell put many on its edges and through its corners.
            const auto any_place = [&] {
                const Point within = trial % 2 == 0 ? Point{random.share(), random.share()}
                                                    : Point{random.below(4) / 4.0, 0.25};
                return as_point(land.random_open_cell(random)) + within;
            };
            const Line line{any_place(), any_place(), any_place()};
            const auto corners = static_cast<Corners>(trial % 3);
            const double expected = price_line(*costs, line, {corners}).cost;
            const std::array<Leg, 2> pieces{{{line[0], line[1]}, {line[1], line[2]}}};
            const double found = ground.integral(pieces, corners, costs->grid());
            barred += expected == infinity ? 1 : 0;
            ASSERT_TRUE(found == expected ||
                        std::abs(found - expected) <= 1e-6 * std::min(found, expected))
                << seed << ": " << found << ", " << expected;
        }
    }
    EXPECT_TRUE(barred > 1000 && barred < 9000);
}

/// Level ground with a mesa 100 m high, whose top is a square of 9 cells' side.
TEST(Alignments, AnEndOnAMesaIsShutInByItsSlopes) {
    const Grid grid(120, 60, {0, 10, 0, 0, 0, -10});
    std::vector<double> heights;
    for_each_cell(grid.window(), [&](Cell cell) {
        heights.push_back(Window::of({100, 30}).grown({4, 4}).contains(cell) ? 100 : 0);
    });
    const auto raster = [&](const std::vector<double>& values) {
        return std::make_shared<CachedRaster>(stored_raster(grid, values));
    };
    const Objective objective(raster(std::vector(heights.size(), 1.0)),
                              {.design = {.max_grade = 10}, .straighten = true}, raster(heights));
    const std::array stops{Region(Cell{10, 30}), Region(Cell{100, 30})};
    const AlignmentProblem problem{.objective = objective,
                                   .rules = LegRules(objective, stops),
                                   .band = nullptr,
                                   .ground = nullptr,
                                   .cell_cost = 10,
                                   .length = 90};
    EXPECT_TRUE(is_shut_in_by_slopes(problem, End::end, 1e8));
    EXPECT_FALSE(is_shut_in_by_slopes(problem, End::start, 1e8));
    EXPECT_FALSE(is_shut_in_by_slopes(problem, End::end, 1e3)) << "too little work to tell";
}

TEST(GroundWindow, ASurchargeLeavesTheWholeAsItWas) {
    const Grid grid(300, 100, {0, 1, 0, 0, 0, 1});
    const auto whole = std::make_shared<GroundWindow>(
        stored_raster(grid, std::vector(grid.window().size(), 1.0)), grid.window());
    GroundWindow part(whole, {30, 0, 300, 100});
    Region::Builder cells;
    for_each_cell({50, 60, 150, 70}, [&](Cell cell) { cells.add(cell); });
    part.surcharge(cells.build(), 3);
    EXPECT_DOUBLE_EQ(part.mean({40, 62}, {240, 67}, Corners::one), 2.5);
    EXPECT_DOUBLE_EQ(whole->mean({40, 62}, {240, 67}, Corners::one), 1);
    EXPECT_FALSE(part.is_open({29, 5}));
}

TEST(Alignments, EqualABruteForceOnSmallGrids) {
    int none = 0;
    int tempted_to_loop = 0;
    for (int seed = 0; seed < 1500; ++seed) {
        SCOPED_TRACE(seed);
        Random random(seed);
        Draw draw = drawn(random, {4 + seed % 2, 4}, 0.18);
        if (seed % 3 == 0) {
            draw.settings.design.bend_cost =
                parse_bend_cost(seed % 2 == 0 ? "30:5,80:25,150:90" : "50:20,180:3");
        }
        const PlainAlignments plain(draw);
        const double least = plain.by_brute_force();
        const Objective objective(draw.land.surface(), draw.settings);
        const std::array stops{Region(draw.stops[0][0]), Region(draw.stops[1][0])};
        const BestRoute best = best_route(objective, stops, {}, Context());
        tempted_to_loop += plain.by_dijkstra().objective < least * (1 - 1e-9) ? 1 : 0;
        if (least == infinity) {
            EXPECT_TRUE(best.path.empty() && best.is_proved);
            ++none;
        } else {
            ASSERT_FALSE(best.path.empty());
            EXPECT_NEAR(objective.total(best.path), least, 1e-9 * least);
        }
    }
    EXPECT_TRUE(none > 50 && none < 750) << none;
    EXPECT_GE(tempted_to_loop, 3);
}

/// The search that larger grids get, where its answer can be checked.
TEST(Alignments, AreFoundAndImprovedToNearlyTheOptimum) {
    int count = 0;
    int missed = 0;
    double excess = 0;
    for (int seed = 0; seed < 30; ++seed) {
        Random random(seed);
        Draw draw = drawn(random, {22, 14}, 0.1);
        draw.stops = {{{1, 1}}, {{20, 12}}};
        draw.land.costs[23] = draw.land.costs[284] = 1;
        const auto [least, touches_itself] = PlainAlignments(draw).by_dijkstra();
        if (least == infinity || touches_itself) {
            continue;
        }
        const Objective objective(draw.land.surface(), draw.settings);
        const std::array stops{Region({1, 1}), Region({20, 12})};
        const auto problem = best_route(objective, stops, {}, Context()).alignment;
        LegPricer pricer(*problem);
        const Walked walked = any_alignment(pricer, 1e9, random);
        missed += walked.is_whole ? 0 : 1;
        if (walked.is_whole) {
            const Vertices best = improved(*problem, walked.portion.vertices, 1, Context());
            ASSERT_TRUE(problem->rules.allows(best));
            EXPECT_GE(objective.total(cells_of(best)), least * (1 - 1e-9));
            excess += objective.total(cells_of(best)) / least - 1;
            ++count;
        }
    }
    EXPECT_GE(count, 15);
    EXPECT_LE(missed, 1);
    EXPECT_LT(excess / count, 0.01);
}

TEST(Alignments, AGuideThatKeepsTheLimitsIsTakenWithoutASearch) {
    const Landscape land{{9, 9, {0, 10, 0, 0, 0, -10}}, std::vector<double>(81, 1)};
    const Objective objective(land.surface(), {.design = {.max_turn = 50}, .straighten = true});
    const std::array stops{Region({0, 0}), Region({3, 1})};
    const auto problem = best_route(objective, stops, {}, Context()).alignment;
    LegPricer pricer(*problem);
    Random random(0);
    const Path guide{{0, 0}, {1, 0}, {2, 0}, {3, 1}};
    EXPECT_EQ(cells_of(alignment_along(pricer, guide, random)), (Path{{0, 0}, {2, 0}, {3, 1}}));
    EXPECT_EQ(pricer.work(), 0);
}

} // namespace
} // namespace corridor::testing
