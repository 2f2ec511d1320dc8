#include "search/tiled/cheapest.hpp"

#include "base/instruction_set.hpp"
#include "route/overlap.hpp"
#include "search/tiled/sweep_kernel.hpp"
#include "search/tiled/totals.hpp"
#include "search/tiled/way_tree.hpp"
#include "support/reference.hpp"

#include <gtest/gtest.h>

namespace corridor::testing {
namespace {

struct Problem {
    Problem(int seed, int longest_side)
        : random(seed), land(random_landscape(random, longest_side)) {
        constexpr std::array neighbourhoods{8, 8, 8, 8, 4, 16, 32};
        model.neighbours = neighbourhoods.at(random.below(neighbourhoods.size()));
        model.pricing = {static_cast<Corners>(seed % 3),
                         random.chance(0.1) ? StepCost::cell : StepCost::length};
    }

    std::vector<double> totals_from(const Path& sources) const {
        return reference_totals(land, sources, model.neighbours, [this](Cell cell, Cell move) {
            return reference_step(land, model.pricing, cell, move);
        });
    }
    double in(const std::vector<double>& totals, Cell cell) const {
        return totals[land.grid.window().offset(cell)];
    }
    double price(const Path& path) const {
        return price_line(*surface, line_through(path), model.pricing).cost;
    }

    Random random;
    Landscape land;
    CachedRasterPtr surface = land.surface();
    StepModel model{surface};
    Cell from = land.random_open_cell(random);
    Cell to = land.random_open_cell(random);
};

bool close(double a, double b) { return a == b || std::abs(a - b) <= 1e-11 * std::min(a, b); }

Region region_of(const Path& cells) {
    Region::Builder builder;
    for (const Cell cell : cells) {
        builder.add(cell);
    }
    return builder.build();
}

TEST(Cheapest, EachInstructionSetHasItsOwnKernel) {
    int wider = 1000;
    for (const std::string& name : instruction_sets()) {
        limit_instruction_set(name);
        EXPECT_LT(best_sweep_kernel().lanes, wider) << name;
        wider = best_sweep_kernel().lanes;
    }
}

TEST(Cheapest, EqualsAHeapDijkstraAndIsTheSameOnEveryInstructionSet) {
    int routed = 0;
    for (int seed = 0; seed < 900; ++seed) {
        SCOPED_TRACE(seed);
        const Problem problem(seed, 130);
        const std::vector<double> expected = problem.totals_from({problem.from});
        const Region from(problem.from);
        std::optional<Path> first_path;
        std::vector<double> first_totals;
        for (const std::string& name : instruction_sets()) {
            SCOPED_TRACE(name);
            limit_instruction_set(name);
            const std::vector<double> totals =
                accumulated_cost(problem.model, Direction::forward, from, infinity)
                    ->values(problem.land.grid.window());
            ASSERT_TRUE(std::equal(totals.begin(), totals.end(), expected.begin(), close));
            first_totals = first_totals.empty() ? totals : first_totals;
            ASSERT_TRUE(totals == first_totals);

            const auto found = cheapest_path(problem.model, from, Region(problem.to));
            ASSERT_EQ(found.has_value(), problem.in(expected, problem.to) < infinity);
            if (found) {
                ASSERT_PRED2(close, problem.price(found->path), problem.in(expected, problem.to));
                ASSERT_TRUE(found->path.front() == problem.from &&
                            found->path.back() == problem.to);
                ASSERT_FALSE(repeats_a_cell(found->path));
                ASSERT_TRUE(found->path == first_path.value_or(found->path));
                first_path = found->path;
            }
        }
        routed += first_path ? 1 : 0;
    }
    EXPECT_GT(routed, 600);
}

TEST(Cheapest, SwappingTheEndsKeepsTheCost) {
    for (int seed = 1000; seed < 1400; ++seed) {
        Problem problem(seed, 200);
        problem.model.pricing.step_cost = StepCost::length;
        const auto there = cheapest_path(problem.model, Region(problem.from), Region(problem.to));
        const auto back = cheapest_path(problem.model, Region(problem.to), Region(problem.from));
        ASSERT_EQ(there.has_value(), back.has_value()) << seed;
        if (there) {
            ASSERT_PRED2(close, problem.price(there->path), problem.price(back->path)) << seed;
        }
    }
}

TEST(Cheapest, JoinsTheCheapestOfManyEnds) {
    for (int seed = 2000; seed < 2300; ++seed) {
        SCOPED_TRACE(seed);
        Problem problem(seed, 110);
        const auto cell = [&] { return problem.land.random_open_cell(problem.random); };
        const Path starts{cell(), cell(), cell()};
        const Path ends{cell(), cell(), cell()};
        const std::vector<double> expected = problem.totals_from(starts);
        const std::vector<Region> targets{Region(ends[0]), Region(ends[1]), Region(ends[2])};
        const auto each = cheapest_paths(problem.model, region_of(starts), targets, infinity);
        double least = infinity;
        for (std::size_t end = 0; end < ends.size(); ++end) {
            ASSERT_PRED2(close, each[end] ? problem.price(each[end]->path) : infinity,
                         problem.in(expected, ends[end]));
            least = std::min(least, problem.in(expected, ends[end]));
        }
        const auto found = cheapest_path(problem.model, region_of(starts), region_of(ends));
        ASSERT_PRED2(close, found ? problem.price(found->path) : infinity, least);
        if (found && least > 0) {
            EXPECT_TRUE(cheapest_path(problem.model, region_of(starts), region_of(ends),
                                      {least * 1.000001}));
            EXPECT_FALSE(cheapest_path(problem.model, region_of(starts), region_of(ends),
                                       {least * 0.999999}));
        }
    }
}

TEST(Cheapest, AllocationNamesANearestSource) {
    for (int seed = 3000; seed < 3100; ++seed) {
        Problem problem(seed, 90);
        const std::array sources{Region(problem.from), Region(problem.to)};
        const std::array expected{problem.totals_from({problem.from}),
                                  problem.totals_from({problem.to})};
        const Region both = region_of({problem.from, problem.to});
        const std::vector<double> labels =
            allocation(problem.model,
                       *accumulated_cost(problem.model, Direction::forward, both, infinity),
                       {{sources.data(), 0}, {&sources[1], 1}}, Context(2))
                ->values(problem.land.grid.window());
        for (std::size_t cell = 0; cell < labels.size(); ++cell) {
            const double least = std::min(expected[0][cell], expected[1][cell]);
            ASSERT_EQ(labels[cell] < infinity, least < infinity) << seed;
            ASSERT_PRED2(close, expected.at(labels[cell] == 1 ? 1 : 0)[cell], least) << seed;
        }
    }
}

TEST(Cheapest, AllocationGivesATieToTheLowestSource) {
    const Grid grid(101, 90, {0, 1, 0, 0, 0, -1});
    const StepModel model{stored_raster(grid, std::vector(grid.window().size(), 1.0)), 4};
    const Path cells{{90, 10}, {10, 10}, {50, 80}, {12, 12}};
    const std::vector<Region> sources(cells.begin(), cells.end());
    std::vector<Seed> seeds;
    for (const Region& source : sources) {
        seeds.push_back({&source, static_cast<double>(seeds.size())});
    }
    const Region all = region_of(cells);
    const CachedRaster labels(
        allocation(model, *accumulated_cost(model, Direction::forward, all, 60), seeds, Context()));
    for_each_cell(grid.window(), [&](Cell cell) {
        const auto steps = [cell](Cell from) {
            return std::abs(from.x - cell.x) + std::abs(from.y - cell.y);
        };
        const auto nearest = std::ranges::min_element(cells, {}, steps);
        ASSERT_EQ(labels.at(cell),
                  steps(*nearest) <= 60 ? static_cast<double>(nearest - cells.begin()) : infinity);
    });
}

TEST(WayTree, GivesTheWaysOfATracebackAndTheirSums) {
    for (int seed = 0; seed < 40; ++seed) {
        Problem problem(seed, 120);
        const Region source(problem.from);
        Wave wave(problem.model, Direction::forward, source);
        wave.spread(infinity);
        WayTree tree(wave, 50);
        Traceback traceback(wave, 50);
        Random random(seed);
        for (int draw = 0; draw < 20; ++draw) {
            if (const Cell cell = problem.land.random_open_cell(random);
                traceback.total_at(cell) < infinity) {
                const Path way = traceback.from(cell);
                ASSERT_TRUE(tree.trace(cell) == way) << seed;
                ASSERT_EQ(tree.sum(0, [](Cell, Cell) { return 1; }),
                          static_cast<double>(way.size() - 1));
                ASSERT_EQ(tree.sum(2, [](Cell from, Cell to) { return from.x - to.x; }),
                          cell.x - problem.from.x);
            }
        }
    }
}

TEST(Cheapest, TwoThreadsFindTheSameRoute) {
    Random random(7);
    Landscape land{{1500, 1300, {0, 1, 0, 0, 0, -1}}, {}};
    for_each_cell(land.grid.window(), [&](Cell) { land.costs.push_back(random.below(3) + 1); });
    const Region from({3, 5});
    const Region to({1490, 1280});
    EXPECT_TRUE(cheapest_path({land.surface()}, from, to, {.threads = 1})->path ==
                cheapest_path({land.surface()}, from, to, {.threads = 2})->path);
}

TEST(Cheapest, CrossesEvenGroundWithoutWandering) {
    for (const double cost : {0.0, 1.0}) {
        const Grid grid(400, 300, {0, 30, 0, 0, 0, -30});
        const Path path =
            cheapest_path({stored_raster(grid, std::vector(grid.window().size(), cost))},
                          Region({20, 250}), Region({380, 130}))
                ->path;
        EXPECT_EQ(path.size(), 361U);
        EXPECT_LE(vertices_of(line_through(path)).size(), 5U) << cost;
    }
}

} // namespace
} // namespace corridor::testing
