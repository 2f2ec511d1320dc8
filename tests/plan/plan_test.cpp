#include "plan/alternatives.hpp"
#include "plan/assessment.hpp"
#include "plan/corridor.hpp"
#include "plan/cost_distance.hpp"
#include "plan/cost_surface.hpp"
#include "plan/network.hpp"
#include "plan/profiles.hpp"
#include "plan/routes.hpp"
#include "support/sites.hpp"

#include <gtest/gtest.h>

#include <numbers>

namespace corridor::testing {
namespace {

Site even_site() {
    return {raster_of(21, 11, [](Cell) { return 2; })};
}

TEST(Plan, FindsAndAssessesFiveAlignmentsWithoutAFile) {
    constexpr double road_cost = 150;
    Site site{raster_of(160, 110, patchy), raster_of(160, 110, [](Cell cell) {
                  return 0.3 * cell.x + 4 * std::sin(cell.y / 9.0);
              })};
    add_lines(site, {{.line = {{70.2, -1}, {90.2, 111}},
                      .rule = "road",
                      .cost = road_cost,
                      .min_angle = 60,
                      .approach = 30}});
    const Design design{.max_turn = 50,
                        .min_leg = 60,
                        .max_grade = 5,
                        .row_width = 15,
                        .bend_cost = parse_bend_cost("20:10,50:25")};
    const Context context(2);

    const RouteSet set =
        plan_alternatives(site, places_at({{5, 50}, {154, 60}}),
                          {.search = {.design = design, .straighten = true, .effort = 0.1},
                           .diversity = {.separation = 50}},
                          context)
            .set;
    const Study study = assess_routes(site, {set}, {}, context);

    EXPECT_TRUE(context.inputs().empty());
    ASSERT_EQ(study.routes.size(), 5U);
    for (std::size_t index = 0; index < 5; ++index) {
        const StudiedRoute& studied = study.routes[index];
        const Route& route = set.routes[index];
        EXPECT_EQ(studied.route.id, index + 1);
        EXPECT_EQ(route.alignment.value().line(set.grid), route.line);
        EXPECT_TRUE(studied.feasible()) << studied.faults.front().reason;
        EXPECT_LE(studied.shape.sharpest_turn, 50 + 1e-6);
        EXPECT_GE(studied.shape.shortest_leg, 60 - 1e-6);
        EXPECT_LE(studied.relief.value().steepest.value, 5 + 1e-6);
        EXPECT_GE(studied.crossings.value().smallest_angle().value(), 60 - 1e-6);
        EXPECT_LE(studied.largest_overlap.value(), 0.5 + 1e-6);
        EXPECT_NEAR(studied.price.value().total(), route.objective.value(),
                    1e-8 * *route.objective);
        EXPECT_EQ(studied.price->parts.at(1).name, "crossings");
        EXPECT_EQ(studied.price->parts.at(1).amount, road_cost);
    }
}

TEST(Plan, RoutesOnEvenGroundCostTheirLength) {
    const Site site = even_site();
    const std::vector<Place> ends = places_at({{0, 0}, {8, 6}});
    const auto cost = [&](const RouteSettings& search) {
        return plan_route(site, ends, {search}, Context()).routes.at(0).price.cost;
    };
    EXPECT_NEAR(cost({.neighbours = 4}), 280, 1e-9);
    EXPECT_NEAR(cost({}), 20 * (2 + 6 * std::numbers::sqrt2), 1e-9);
    EXPECT_NEAR(cost({.straighten = true}), 200, 1e-9);
    EXPECT_EQ(plan_fewest_steps(site, ends, {}, Context()).routes.at(0).price.cells, 9);
    EXPECT_THROW(plan_route(site, ends, {.max_cost = 199}, Context()), NoRouteError);
}

TEST(Plan, ARoadInALevelCutCostsItsVolume) {
    Site site = even_site();
    site.heights = raster_of(21, 11, [](Cell) { return 50; });
    const RouteSet line = plan_route(site, places_at({{5, 5}, {15, 5}}), {}, Context());
    const Design road{
        .facility = parse_facility(
            "road width:8 cut_slope:1 fill_slope:2 max_grade:0 k_crest:1 k_sag:1 cut_cost:10"),
        .from_level = 47,
        .to_level = 47};
    const Route route = plan_profiles(site, line, {.given = {road}}, Context()).set.routes.at(0);
    EXPECT_NEAR(route.minimised(), 2 * 100 + 10 * 100 * 3 * (8 + 3), 1e-6);
}

TEST(Plan, ACostDistanceGivesEachCellToTheNearerStart) {
    Place start = place_at({0, 5});
    start.parts.push_back(place_at({20, 5}).parts.front());
    Region::Builder both;
    both.add(start.parts[0].cells);
    both.add(start.parts[1].cells);
    start.cells = both.build();
    const CostDistance distance(even_site(), start, {}, 130, Context());
    const std::vector<double> totals = distance.totals().values({0, 5, 21, 6});
    const std::vector<double> labels =
        distance.allocate(std::array{7.0, 9.0}, Context())->values({0, 5, 21, 6});
    EXPECT_EQ((std::array{totals[3], totals[10], totals[14]}), (std::array{60.0, infinity, 120.0}));
    EXPECT_EQ((std::array{labels[3], labels[14]}), (std::array{7.0, 9.0}));
}

TEST(Plan, ACorridorHoldsTheCellsWithinItsMargin) {
    // With four neighbours, a row off the straight line costs two steps more.
    const std::array ends{Region({5, 5}), Region({15, 5})};
    const auto cells = [&](double margin) {
        return plan_corridor(even_site(), ends, {}, {{.neighbours = 4}, {.cost = margin}},
                             Context())
            .cells.size();
    };
    EXPECT_EQ(cells(39), 11U);
    EXPECT_EQ(cells(40), 3 * 11U + 2);
}

TEST(Plan, ANetworkHasAJunctionWhereThatSaves) {
    Place places;
    for (const Cell cell : Path{{0, 0}, {20, 0}, {10, 10}}) {
        places.parts.push_back({.id = std::ssize(places.parts) + 1, .cells = Region(cell)});
    }
    const Site site = even_site();
    const Network network = plan_network(site, places, {}, {{.neighbours = 4}}, Context());
    const Study study = assess_routes(site, {network.links}, {}, Context());
    ASSERT_EQ(study.networks().size(), 1U);
    ASSERT_EQ(study.routes.size(), 3U);
    for (const StudiedRoute& link : study.routes) {
        EXPECT_NEAR(link.route.price.cost, 200, 1e-9);
    }
    EXPECT_EQ(std::ranges::count(study.groups[0].nodes, Node::Kind::junction, &Node::kind), 1);
}

TEST(Plan, ACostSurfaceIsASite) {
    const Context context;
    Recipe recipe;
    recipe.terrain.base = 3;
    const GridRequest grid{"", Box{{0, 0}, {100, 50}}, parse_resolution("10"), ""};
    const Site site = plan_cost_surface(recipe, grid, context).site;
    EXPECT_NEAR(plan_route(site, places_at({{0, 2}, {9, 2}}), {}, context).routes.at(0).price.cost,
                270, 1e-9);
    recipe.terrain.base = -1;
    EXPECT_THROW(plan_cost_surface(recipe, grid, context), RangeError);
}

TEST(Plan, ChecksItsOwnOptions) {
    const Site site = even_site();
    const std::vector<Place> ends = places_at({{0, 0}, {8, 6}});
    const Context context;
    for (const RouteSettings& search : {RouteSettings{.neighbours = 6},
                                        {.effort = 0},
                                        {.design = {.max_turn = 181}},
                                        {.design = {.min_leg = std::nan("")}},
                                        {.design = {.bend_cost = -1}}}) {
        EXPECT_THROW(plan_route(site, ends, {search}, context), RangeError);
        EXPECT_THROW(plan_alternatives(site, ends, {search}, context), RangeError);
    }
    EXPECT_THROW(plan_alternatives(site, ends, {.diversity = {.count = 0}}, context), RangeError);
    EXPECT_THROW(plan_alternatives(site, ends, {.annealing = {.cooling = 1.5}}, context),
                 RangeError);
    EXPECT_THROW(assess_routes(site, {}, {.refusal = 0}, context), RangeError);
    // These would give a route that does not keep what was asked.
    const RouteSettings gentle{.design = {.max_turn = 45}};
    EXPECT_THROW(plan_route(site, ends, {{.design = {.max_grade = 5}}}, context), UsageError);
    EXPECT_THROW(plan_route(site, ends, {{.design = {.min_radius = 5}}}, context), UsageError);
    EXPECT_THROW(plan_route(site, std::span(ends).first(1), {}, context), UsageError);
    EXPECT_THROW(plan_alternatives(site, ends, {gentle, {}, AnnealMethod::paper}, context),
                 UsageError);
    EXPECT_THROW(plan_network(site, ends[0], ends[1], {gentle}, context), UsageError);
    EXPECT_THROW(CostDistance(site, ends[0], gentle, infinity, context), UsageError);
}

} // namespace
} // namespace corridor::testing
