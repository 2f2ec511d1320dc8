#include "plane/capsule.hpp"
#include "route/path.hpp"
#include "routing/router.hpp"
#include "search/alignment/sight.hpp"
#include "stats/assessment.hpp"
#include "support/reference.hpp"
#include "support/sites.hpp"

#include <gtest/gtest.h>

#include <cstdlib>
#include <set>

namespace corridor::testing {
namespace {

/// An alignment, in a channel that follows it, and limits that it keeps with little to spare.
struct Planted {
    CachedRasterPtr costs;
    Design design;
    Path vertices;
};

/// The check of corridor-stats, which shares no code with the search.
bool is_feasible(const Path& vertices, const Planted& planted) {
    AssessmentInputs inputs = assessment_inputs(planted.costs, nullptr, {});
    inputs.hold_to(planted.design);
    Route route{Alignment::through(line_through(vertices), planted.design.min_radius)
                    .line(planted.costs->grid())};
    route.is_polygonal = planted.design.min_radius == 0;
    return assess(route, inputs).feasible();
}

/// Three to six legs of 15 to 130 cells, which never head more than 80 degrees from the first.
Path drawn_vertices(Random& random) {
    const double first = random.between(0, 360);
    const double usual_leg = random.between(15, 100);
    const double widest_turn = random.between(15, 70);
    Path vertices{{0, 0}};
    double heading = 0;
    for (int legs = 3 + random.below(4); legs > 0; --legs) {
        const double angle = (first + heading) * radians_a_degree;
        const double length = usual_leg * random.between(1, 1.3);
        vertices.push_back(
            cell_at(centre_of(vertices.back()) + Point{std::cos(angle), std::sin(angle)} * length));
        const double turn = widest_turn * random.between(0.4, 1);
        const double side = random.chance(0.5) ? 1 : -1;
        heading += std::abs(heading + side * turn) > 80 ? -side * turn : side * turn;
    }
    const Cell corner = bounds_of(vertices).grown({5, 5}).origin();
    for (Cell& vertex : vertices) {
        vertex = vertex - corner;
    }
    return vertices;
}

Planted planted_in_channel(Random& random) {
    constexpr double cell_size = 10;
    Planted planted{nullptr, {}, drawn_vertices(random)};
    const Path& vertices = planted.vertices;
    double shortest = infinity;
    double sharpest = 0;
    for (std::size_t at = 1; at < vertices.size(); ++at) {
        const Point leg = as_point(vertices[at] - vertices[at - 1]);
        shortest = std::min(shortest, norm(leg) * cell_size);
        sharpest = std::max(
            sharpest, at > 1 ? deflection(as_point(vertices[at - 1] - vertices[at - 2]), leg) : 0);
    }
    const double width = random.between(2, 6); // cells
    Design& design = planted.design;
    const int limits = random.below(4);
    design.min_leg = limits != 0 ? shortest * random.between(0.8, 1) : 0;
    design.max_turn = limits != 1 ? sharpest * random.between(1, 1.2) : 180;
    if (random.chance(0.3)) { // the arcs leave the legs by up to a third of the width
        const double half_turn = sharpest / 2 * radians_a_degree;
        design.min_radius =
            random.between(0.5, 1) * std::min(width * cell_size / 3 / (1 / std::cos(half_turn) - 1),
                                              0.45 * shortest / std::tan(half_turn));
    }
    if (random.chance(0.3) && width > 3) {
        design.row_width = (width - 2) * cell_size * random.between(0.3, 1);
    }
    // On a smaller raster, every alignment might simply be tried.
    const Window bounds = bounds_of(vertices).grown({5, 5}).joined({0, 0, 257, 257});
    planted.costs = raster_of(bounds.right, bounds.bottom, [vertices, width](Cell cell) {
        const auto is_near = [&](Cell from, Cell to) {
            return distance_to_segment(as_point(cell - from), as_point(to - from)) <= width / 2;
        };
        return std::ranges::adjacent_find(vertices, is_near) != vertices.end() ? patchy(cell)
                                                                               : infinity;
    });
    return planted;
}

/// CORRIDOR_FIRST_SEED picks another hundred.
TEST(PlantedAlignments, AreFoundInChannelsTwoToSixCellsWide) {
    const char* given = std::getenv("CORRIDOR_FIRST_SEED"); // NOLINT(concurrency-mt-unsafe)
    const int first_seed = given != nullptr ? std::stoi(given) : 0;
    std::vector<int> missed;
    for (int seed = first_seed; seed < first_seed + 100; ++seed) {
        Random random(seed);
        Planted planted = planted_in_channel(random);
        while (!is_feasible(planted.vertices, planted)) {
            planted = planted_in_channel(random);
        }
        Design design = planted.design;
        design.bend_cost = 10;
        const Objective objective(planted.costs,
                                  {.design = design, .straighten = true, .effort = 0.01});
        const std::array stops{Region(planted.vertices.front()), Region(planted.vertices.back())};
        const Path found = best_route(objective, stops, {}, Context()).path;
        if (found.empty()) {
            missed.push_back(seed);
        } else {
            EXPECT_TRUE(is_feasible(found, planted)) << seed;
        }
    }
    EXPECT_LE(missed.size(), 2U) << ::testing::PrintToString(missed);
    RecordProperty("found", 100 - static_cast<int>(missed.size()));
}

TEST(Sight, ReachesTheCellsThatAPlainLegDoes) {
    for (int seed = 0; seed < 100; ++seed) {
        Random random(seed);
        const Landscape land = random_landscape(random, 25);
        const GroundWindow ground(land.surface(), land.grid.window());
        const Cell from = land.random_open_cell(random);
        std::set<std::uint64_t> seen;
        for_each_in_sight(ground, from, {}, [&](Cell cell) {
            seen.insert(key_of(cell));
            return true;
        });
        for_each_cell(land.grid.window(), [&](Cell to) {
            EXPECT_EQ(seen.contains(key_of(to)),
                      to != from &&
                          reference_step(land, {Corners::none}, from, to - from) < infinity)
                << seed;
        });
    }
}

} // namespace
} // namespace corridor::testing
