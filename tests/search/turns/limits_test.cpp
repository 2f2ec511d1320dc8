#include "route/path.hpp"
#include "routing/router.hpp"
#include "search/turns/heading_search.hpp"
#include "support/reference.hpp"

#include <gtest/gtest.h>

#include <numbers>

namespace corridor::testing {
namespace {

Landscape small_landscape(Random& random, int columns, int rows, double barriers) {
    Landscape land{{columns, rows, {0, 10, 0, 0, 0, random.chance(0.5) ? -10.0 : -14.0}}, {}};
    for_each_cell(land.grid.window(), [&](Cell) {
        land.costs.push_back(random.chance(barriers) ? infinity : random.between(1, 9));
    });
    return land;
}

/// Tries every route that visits no cell twice and does not cross itself.
class BruteForce {
  public:
    BruteForce(const Landscape& land, const RouteSettings& settings, Cell from, Cell to)
        : m_land(land), m_settings(settings), m_path{from}, m_to(to) {
        extend(0, 0);
    }

    double least() const { return m_least; }

  private:
    bool is_taken(Cell cell) const {
        const Cell last = m_path.back();
        for (std::size_t at = 0; at + 1 < m_path.size(); ++at) {
            if (m_path[at] == cell || m_path[at] + m_path[at + 1] == last + cell) {
                return true;
            }
        }
        return false;
    }

    void extend(double total, double leg) {
        const bool leg_is_long = leg >= m_settings.design.min_leg - 1e-9;
        if (total >= m_least || m_path.back() == m_to) {
            m_least = leg_is_long ? std::min(m_least, total) : m_least;
            return;
        }
        const CellScale& scale = m_land.grid.scale(0);
        for (const Cell move : m_moves) {
            const Point after = scale.metres(as_point(move));
            const Point before = m_path.size() > 1
                                     ? scale.metres(as_point(m_path.back() - m_path.end()[-2]))
                                     : after;
            const double turn =
                std::acos(std::clamp(dot(before, after) / norm(before) / norm(after), -1.0, 1.0)) *
                180 / std::numbers::pi;
            const bool bends = turn > 1e-3;
            if (!is_taken(m_path.back() + move) &&
                (!bends || (leg_is_long && turn <= m_settings.design.max_turn + 1e-6))) {
                const double step = reference_step(m_land, m_settings.pricing, m_path.back(), move);
                m_path.push_back(m_path.back() + move);
                extend(total + step + (bends ? m_settings.design.bend_cost->least() : 0),
                       (bends ? 0 : leg) + norm(after));
                m_path.pop_back();
            }
        }
    }

    const Landscape& m_land;
    const RouteSettings& m_settings;
    std::vector<Cell> m_moves = reference_moves(m_settings.neighbours);
    Path m_path;
    Cell m_to;
    double m_least = 1500; // above any route here, and so that the search starts bounded
};

TEST(Limits, TurnsLegsAndBendCostsEqualABruteForceSearch) {
    int exact = 0;
    int none = 0;
    for (int seed = 0; seed < 400; ++seed) {
        SCOPED_TRACE(seed);
        Random random(seed);
        const Landscape land = small_landscape(random, 6, 5, 0.12);
        constexpr std::array turns{45.0, 60.0, 90.0, 135.0};
        const RouteSettings settings{.pricing = {static_cast<Corners>(seed % 3)},
                                     .neighbours = seed % 4 == 0 ? 16 : 8,
                                     .design = {.max_turn = turns.at(random.below(4)),
                                                .min_leg = 10.0 * random.below(4),
                                                .bend_cost = 15.0 * random.below(3)}};
        const Cell from = land.random_open_cell(random);
        const Cell to = land.random_open_cell(random);
        if (from == to) {
            continue;
        }
        const Objective objective(land.surface(), settings);
        const auto [path, inexact_reason, blocked] = search_with_headings(
            objective, std::array{Region(from), Region(to)}, *settings.design.bend_cost);
        const double expected = BruteForce(land, settings, from, to).least();
        const Route route =
            priced_route(objective, path.value_or(Path{from}), *settings.design.bend_cost, "");
        const double found = path ? route.objective.value_or(route.price.cost) : 1500;
        ASSERT_FALSE(path && repeats_a_cell(*path));
        ASSERT_GE(found, expected - 1e-9);
        ASSERT_LE(found, inexact_reason.empty() ? expected + 1e-9 : infinity);
        exact += path && inexact_reason.empty() ? 1 : 0;
        none += path ? 0 : 1;
    }
    EXPECT_GT(exact, 200);
    EXPECT_GT(none, 10);
}

/// In a via area a route may double back, but only once. It tempts it to do so again.
TEST(Limits, RoutesThroughViaAreasHaveNoLoops) {
    int looped_at_first = 0;
    for (int seed = 0; seed < 400; ++seed) {
        SCOPED_TRACE(seed);
        Random random(seed);
        const Landscape land = small_landscape(random, 9, 7, 0.25);
        std::vector<Region> stops;
        for (const int reach : {0, 2, 1, 0}) {
            stops.push_back(land.random_square(random, reach));
        }
        const HeadingResult found =
            search_with_headings(Objective(land.surface(), {.design = {.min_leg = 25}}), stops, 0);
        ASSERT_FALSE(found.path && loop_between_stops(*found.path, stops));
        looped_at_first += found.path && !found.inexact_reason.empty() ? 1 : 0;
    }
    EXPECT_GT(looped_at_first, 0);
}

/// The least distance from points along a step to the square of any impassable cell.
double sampled_clearance(const Landscape& land, Cell from, Cell move) {
    double least = infinity;
    for_each_cell(Window::of(from).grown({6, 6}).clipped(land.grid.window()), [&](Cell cell) {
        for (int sample = 0; sample <= 200 && land.at(cell) == infinity; ++sample) {
            const Point offset =
                centre_of(from) + as_point(move) * (sample / 200.0) - centre_of(cell);
            least = std::min(least,
                             land.grid.scale(0).length({std::max(std::abs(offset.x) - 0.5, 0.0),
                                                        std::max(std::abs(offset.y) - 0.5, 0.0)}));
        }
    });
    return least;
}

/// On a plane that rises `slope` metres a column and a row, every part of a step has one grade.
TEST(Limits, GradeAndWidthEqualAHeapDijkstra) {
    int routed = 0;
    for (int seed = 0; seed < 24; ++seed) {
        SCOPED_TRACE(seed);
        Random random(seed);
        const Landscape land = small_landscape(random, 40, 35, 0.015);
        const Point slope{random.between(-1, 1), random.between(-1, 1)};
        std::vector<double> heights;
        for_each_cell(land.grid.window(),
                      [&](Cell cell) { heights.push_back(dot(slope, as_point(cell))); });
        const RouteSettings settings{
            .neighbours = 8 << (seed % 3),
            .design = {.max_grade = 6, .row_width = 11.3 + 9 * (seed % 4), .grade_cost = 3}};
        const Objective objective(
            land.surface(), settings,
            std::make_shared<CachedRaster>(stored_raster(land.grid, heights)));
        const Landscape strip{land.grid, objective.model().costs->values(land.grid.window())};
        const Cell from = land.random_open_cell(random);
        const std::vector<double> expected =
            reference_totals(land, {from}, settings.neighbours, [&](Cell cell, Cell move) {
                const double run = land.grid.scale(0).length(as_point(move));
                const double grade = 100 * std::abs(dot(slope, as_point(move))) / run;
                return grade > 6 ||
                               sampled_clearance(land, cell, move) < settings.design.row_width / 2
                           ? infinity
                           : reference_step(strip, {}, cell, move) +
                                 3 * run * std::pow(grade / 10, 2);
            });
        for (int trial = 0; trial < 10; ++trial) {
            const Cell to = land.random_open_cell(random);
            const auto found = cheapest_path(objective.model(), Region(from), Region(to));
            const double total = expected[land.grid.window().offset(to)];
            ASSERT_EQ(found.has_value(), total < infinity);
            ASSERT_NEAR(found ? objective.legs(found->path) : 0, found ? total : 0, 1e-7);
            routed += found ? 1 : 0;
        }
    }
    EXPECT_GT(routed, 80);
}

} // namespace
} // namespace corridor::testing
