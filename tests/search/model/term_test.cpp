#include "route/path.hpp"
#include "search/model/objective.hpp"
#include "search/model/terms.hpp"
#include "search/tiled/cheapest.hpp"
#include "search/tiled/tile.hpp"
#include "search/tiled/totals.hpp"
#include "support/draw.hpp"
#include "support/reference.hpp"

#include <gtest/gtest.h>

#include <bit>

namespace corridor::testing {
namespace {

/// A head wind from the east, which also bars going straight north: the simplest directed term.
class Wind : public ObjectiveTerm {
  public:
    bool is_directed() const override { return true; }
    bool charges() const override { return true; }

    double leg(const Leg& leg) const override {
        const Point along = leg.to - leg.from;
        return along.x == 0 && along.y < 0 ? infinity : 17 * std::max(along.x, 0.0);
    }

    StepPricer step_pricer() const override {
        return [this](const Window&, std::span<const TileSteps> steps) {
            for (const TileSteps& move : steps) {
                move.for_each_row([&](Cell, double* out, int count) {
                    std::for_each(out, out + count, [&](double& weight) {
                        weight += leg(Leg::between({}, move.stencil.move));
                    });
                });
            }
        };
    }
};

struct TermCase {
    std::string name;
    std::function<std::vector<TermPtr>(const CachedRasterPtr& costs,
                                       const CachedRasterPtr& heights)>
        make;

    friend std::ostream& operator<<(std::ostream& out, const TermCase& term) {
        return out << term.name;
    }
};

TermCase from_design(std::string name, const Design& design) {
    return {std::move(name),
            [design](const CachedRasterPtr& costs, const CachedRasterPtr& heights) {
                return Objective(costs, {.design = design}, heights).model().terms;
            }};
}

TermCase crossings(std::string name, bool touch_centres) {
    return {std::move(name),
            [touch_centres](const CachedRasterPtr& costs, const CachedRasterPtr& heights) {
                Random random(std::bit_cast<std::uint64_t>(heights->at({3, 3})));
                std::vector<CrossingLine> lines;
                while (lines.size() < 40) {
                    for (CrossingLine line : random_lines(costs->grid(), touch_centres, random)) {
                        line.min_angle *= random.chance(0.3) ? 0.5 : 0;
                        lines.push_back(line);
                    }
                }
                const auto give = [&](const CrossingIndex::Sink& sink) {
                    std::ranges::for_each(lines, sink);
                };
                const auto index = std::make_shared<CrossingIndex>(give, costs->grid().window());
                return Objective(costs, {.design = {.crossings = CrossingRules::of(index)}})
                    .model()
                    .terms;
            }};
}

class Term : public ::testing::TestWithParam<TermCase> {};

TEST_P(Term, SearchTotalsEqualThePriceOfTheLegs) {
    int routed = 0;
    for (int seed = 0; seed < 18; ++seed) {
        SCOPED_TRACE(seed);
        Random random(seed);
        Landscape land{
            {70, 45, {0, 10, seed % 3 == 1 ? 2.0 : 0.0, 0, 0, seed % 2 == 0 ? -10.0 : -14.0}}, {}};
        std::vector<double> heights;
        for_each_cell(land.grid.window(), [&](Cell cell) {
            land.costs.push_back(random.chance(0.01) ? infinity : random.between(0, 9));
            heights.push_back(random.chance(0.01)
                                  ? infinity
                                  : 4 * std::sin(cell.x / 5.0) + 0.4 * cell.y + random.share());
        });
        const CachedRasterPtr costs = land.surface();
        Objective objective(costs, {.pricing = {static_cast<Corners>(seed % 3),
                                                seed % 8 < 2 ? StepCost::cell : StepCost::length},
                                    .neighbours = 4 << (seed % 4)});
        for (const TermPtr& term : GetParam().make(
                 costs, std::make_shared<CachedRaster>(stored_raster(land.grid, heights)))) {
            objective = objective.with_term(term);
        }
        const StepModel& model = objective.model();
        ASSERT_FALSE(model.terms.empty() ||
                     (sweeps_cover(model) && !model.has_only_sparse_terms()) ||
                     objective.has_plain_search());

        const StepModel kept = with_charges_kept(model);
        const Cell from = land.random_open_cell(random);
        const Region start(from);
        const std::vector<double> expected =
            reference_totals(land, {from}, model.neighbours, [&](Cell cell, Cell move) {
                return objective.leg(cell, cell + move);
            });
        for (int trial = 0; trial < 5; ++trial) {
            const Cell to = land.random_open_cell(random);
            const Region end(to);
            const double least = expected[land.grid.window().offset(to)];
            const auto found = cheapest_path(model, start, end);
            ASSERT_EQ(found.has_value(), least < infinity);
            if (found) {
                ++routed;
                EXPECT_NEAR(found->total, least, 1e-9 * least);
                EXPECT_EQ(cheapest_path(kept, start, end).value().total, found->total);
                EXPECT_NEAR(objective.legs(found->path), least, 1e-9 * least);
                EXPECT_NEAR(objective.legs(vertices_of(found->path)), least, 1e-9 * least);
                EXPECT_NEAR(accumulated_cost(model, Direction::backward, end, infinity)
                                ->values(Window::of(from))[0],
                            least, 1e-9 * least);
            }
        }
    }
    EXPECT_GT(routed, 30);
}

TEST(Grade, RefusesAtAGlanceTheLegsThatAreTooSteepFromEndToEnd) {
    const Grid grid(20, 20, {0, 10, 0, 0, 0, -10});
    std::vector<double> heights;
    for_each_cell(grid.window(), [&](Cell cell) { heights.push_back(cell.x); });
    const TermPtr term =
        grade_term(std::make_shared<CachedRaster>(stored_raster(grid, heights)), 6, 0);
    const auto refuses = term->quick_refusal();
    // The ground rises by 10% to the east. 3 cells east and 4 south are 50 m, at just 6%.
    EXPECT_FALSE(refuses({5, 5}, {8, 9}));
    EXPECT_TRUE(refuses({5, 5}, {9, 8}));
    for_each_cell(grid.window(), [&](Cell to) {
        EXPECT_EQ(refuses({9, 9}, to), term->leg(Leg::between({9, 9}, to)) == infinity);
    });
}

INSTANTIATE_TEST_SUITE_P(
    Every, Term,
    ::testing::Values(
        from_design("grade limit", {.max_grade = 12}), from_design("grade cost", {.grade_cost = 3}),
        from_design("right of way", {.row_width = 23}),
        from_design("all together", {.max_grade = 14, .row_width = 12, .grade_cost = 1}),
        from_design("grade table",
                    {.row_width = 12,
                     .grade_table = parse_grade_table("-30:0.5:0,2:1:0,2:2:1,17:3:4")}),
        crossings("crossings", false), crossings("lines through centres", true),
        TermCase{"length",
                 [](const CachedRasterPtr& costs, const auto&) {
                     return std::vector{tie_breaking_term(costs->grid(), {{0, 0}, {9, 0}}, 100, 1)};
                 }},
        TermCase{"directed", [](const auto&, const auto&) {
                     return std::vector<TermPtr>{std::make_shared<Wind>()};
                 }}));

} // namespace
} // namespace corridor::testing
