#include "route/alignment.hpp"
#include "route/ground_profile.hpp"

#include <gtest/gtest.h>

#include <numbers>

namespace corridor::testing {
namespace {

const Grid ten_metre_cells(100, 100, {0, 10, 0, 1000, 0, -10});

/// 500 m east and then 400 m south, off the centres of cells.
const Line right_angle{{10.25, 10.75}, {60.25, 10.75}, {60.25, 50.75}};

TEST(Alignment, ACornerIsItsIntersectionPoint) {
    const Alignment alignment = Alignment::through(right_angle, 0);
    EXPECT_EQ(alignment.line(ten_metre_cells), right_angle);
    const Layout layout = alignment.layout(ten_metre_cells);
    ASSERT_EQ(layout.bends.size(), 1U);
    EXPECT_DOUBLE_EQ(layout.bends[0].start, 500);
    EXPECT_DOUBLE_EQ(layout.bends[0].deflection, 90);
    EXPECT_FALSE(layout.bends[0].is_left || layout.bends[0].is_arc());
    EXPECT_EQ(layout.legs, (std::vector<double>{500, 400}));
}

TEST(Alignment, AnArcBeginsATangentBeforeItsPoint) {
    const Alignment alignment = Alignment::through(right_angle, 100);
    const Line line = alignment.line(ten_metre_cells);
    for (const Point vertex : std::span(line).subspan(1, line.size() - 2)) {
        EXPECT_NEAR(ten_metre_cells.distance(vertex, {50.25, 20.75}), 100, 1e-4);
    }
    const Bend bend = alignment.layout(ten_metre_cells).bends.at(0);
    EXPECT_NEAR(bend.start, 400, 1e-4); // the tangent is R tan(45 degrees)
    EXPECT_NEAR(bend.end - bend.start, 50 * std::numbers::pi, 0.05); // chords fall a little short
    EXPECT_NEAR(bend.radius, 100, 1e-3);
    EXPECT_NEAR(norm(bend.place - right_angle[1]), 0, 1e-4);
}

TEST(Alignment, EachPointHasItsOwnRadius) {
    const Alignment alignment{{{{0, 0}}, {{30, 0}, 50}, {{30, 40}}, {{70, 40}, 200}, {{70, 90}}}};
    const Line line = alignment.line(ten_metre_cells);
    // What is read back from the line alone agrees with what was designed.
    for (const Layout& layout :
         {alignment.layout(ten_metre_cells), Layout(line, ten_metre_cells)}) {
        ASSERT_EQ(layout.bends.size(), 3U);
        EXPECT_NEAR(layout.bends[0].radius, 50, 1e-3);
        EXPECT_EQ(layout.bends[1].radius, 0);
        EXPECT_NEAR(layout.bends[2].radius, 200, 1e-3);
        EXPECT_TRUE(layout.bends[1].is_left);
    }
}

TEST(GroundProfile, MeasuresARidge) {
    const Grid grid(5, 1, {0, 10, 0, 10, 0, -10});
    const CachedRaster heights(stored_raster(grid, {100, 101, 104, 102, infinity}));
    const GroundProfile ground(line_through(Path{{0, 0}, {4, 0}}), grid, &heights);
    ASSERT_EQ(ground.stations.size(), 5U);
    EXPECT_DOUBLE_EQ(ground.stations[3].chainage, 30);
    EXPECT_DOUBLE_EQ(ground.stations[3].grade, -20);
    const Relief relief = ground.relief();
    EXPECT_DOUBLE_EQ(relief.climb, 4);
    EXPECT_DOUBLE_EQ(relief.descent, 2);
    EXPECT_DOUBLE_EQ(relief.steepest.value, 30);
    EXPECT_DOUBLE_EQ(relief.length, std::hypot(10, 1) + std::hypot(10, 3) + std::hypot(10, 2) + 10);
    EXPECT_EQ(relief.first_void, centre_of({4, 0}));
}

} // namespace
} // namespace corridor::testing
