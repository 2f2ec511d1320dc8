#include "facility/works.hpp"
#include "files/route_file.hpp"
#include "io/gdal/crs.hpp"
#include "io/vector/vector_reader.hpp"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <unistd.h>

namespace corridor {
namespace {

/// 100 m east, a quarter circle of 200 m to the left, and 100 m north. It climbs at 2% and then
/// falls at 1%, with a parabola of 120 m at chainage 250.
class RoadFile : public ::testing::Test {
  protected:
    RoadFile() { std::filesystem::create_directories(m_folder); }
    ~RoadFile() override { std::filesystem::remove_all(m_folder); }

    RouteSet road(const char* code = "EPSG:32613", double metres_per_unit = 1) const {
        const double cell = 10 / metres_per_unit;
        RouteSet set{.grid = georeferenced_grid(50, 50, {6e5, cell, 0, 9e5, 0, -cell},
                                                parse_crs(code), m_context, "grid")};
        Route route{.line = {{1, 40}}, .method = "drawn", .curves = {{1, 181, 200, 200}}};
        for (int step = 0; step <= 180; ++step) {
            const double angle = step * std::numbers::pi / 360;
            route.line.push_back({11 + 20 * std::sin(angle), 20 + 20 * std::cos(angle)});
        }
        route.line.push_back({31, 10});
        const double length = 200 + 180 * 400 * std::sin(std::numbers::pi / 720);
        give_levels(route, {{{0, 100}, {250, 105, 120}, {length, 105 - (length - 250) / 100}}},
                    std::array{50.0, 190.0, 250.0, 310.0, 450.0}, set.grid);
        route.first_station = 1200;
        route.works = works();
        set.routes = {route};
        return set;
    }

    std::string written(const RouteSet& set, const std::string& name, bool update = false) const {
        Output output(m_context, {.path = m_folder / name, .update = update});
        write_route_set(output, set);
        output.commit();
        return m_folder / name;
    }

    /// With a context of its own, since an input is never replaced.
    static RouteSet read(const std::string& path, const Grid& grid) {
        return read_route_set(Context(), path, grid);
    }

    static std::vector<Feature> features(const std::string& path, const std::string& layer,
                                         std::vector<std::string> fields = {}) {
        const Context context;
        VectorReader reader(
            context,
            {.path = path, .layer = layer, .fields = std::move(fields), .wants_heights = true});
        std::vector<Feature> all;
        while (auto feature = reader.next()) {
            all.push_back(*std::move(feature));
        }
        return all;
    }

  private:
    static std::shared_ptr<Works> works() {
        using enum WorksSchedule::Geometry;
        const auto square = [](double left) {
            return Polygon{{{left, 0}, {left + 2, 0}, {left + 2, 2}, {left, 2}}};
        };
        return std::make_shared<Works>(
            Works{.price = {{{"cut", 700}, {"fill", 50}}},
                  .quantities = {{"cut_m3", 70}},
                  .schedules = {
                      {"stations", point, {{"chainage_m"}}, {{{{{6, 40}}, {}, {}}, {101}, {50.0}}}},
                      {"structures",
                       line,
                       {{"kind", WorksSchedule::Field::Type::text}},
                       {{{{}, {{{1, 40}, {6, 40}}}, {}}, {100, 101}, {"bridge"}}}},
                      {"earthworks", polygons, {}, {{{{}, {}, {square(0), square(1)}}}}}}});
    }

    Context m_context;
    std::filesystem::path m_folder =
        fmt::format("{}corridor-road-{}", ::testing::TempDir(), getpid());
};

TEST_F(RoadFile, KeepsItsDesignInEachFormat) {
    for (const auto& [code, unit] : {std::pair("EPSG:32613", 1.0), {"EPSG:2222", 0.3048}}) {
        const RouteSet set = road(code, unit);
        for (const char* format :
             {"gpkg", "geojson", "geojsons", "shp", "kml", "kmz", "xml", "dxf"}) {
            const std::string name = fmt::format("{}.{}", unit, format);
            SCOPED_TRACE(name);
            const Route route = read(written(set, name), set.grid).routes.at(0);
            EXPECT_EQ(route.facility_cost, 750);
            EXPECT_NEAR(route.first_station, 1200, 1e-6);
            EXPECT_NEAR(route.levels.at(0), 100, 1e-3);
            EXPECT_NEAR(route.levels.back(), 105 - (100 * std::numbers::pi - 50) / 100, 1e-3);
            ASSERT_EQ(route.profile.points.size(), 3);
            // The parabola passes below its point by (2% + 1%) * 120 m / 8.
            EXPECT_NEAR(route.profile.level_at(250), 105 - 0.45, 1e-3);
            const Layout layout = route.layout(set.grid);
            ASSERT_EQ(layout.bends.size(), 1);
            EXPECT_NEAR(layout.bends[0].radius, 200, 1e-6);
            EXPECT_NEAR(layout.bends[0].deflection, 90, 0.01);
            EXPECT_TRUE(layout.bends[0].is_left);
        }
    }
}

TEST_F(RoadFile, HasZInTheUnitOfItsMap) {
    const std::string path = written(road("EPSG:2222", 0.3048), "feet.gpkg");
    EXPECT_NEAR(features(path, "routes").at(0).heights.at(0), 100 / 0.3048, 1e-9);
}

TEST_F(RoadFile, IsDrawnWithItsWorks) {
    const Context context;
    const std::string path = written(road(), "road.dxf");
    for (const char* layer : {"ROUTES-3D", "STATIONS", "STRUCTURES", "EARTHWORKS"}) {
        VectorReader reader(context,
                            {.path = path, .where = fmt::format("Layer = 'CORRIDOR-{}'", layer)});
        EXPECT_TRUE(reader.next()) << layer;
    }
}

TEST_F(RoadFile, DropsWhatAnEditHasSpoilt) {
    RouteSet set = road();
    set.routes[0].levels[30] += 0.05;
    const Route raised = read(written(set, "raised.gpkg"), set.grid).routes.at(0);
    EXPECT_TRUE(raised.profile.empty());
    EXPECT_EQ(raised.levels, set.routes[0].levels);
    EXPECT_EQ(raised.curves.size(), 1);

    set.routes[0].line[30].y += 0.005; // 5 cm
    EXPECT_TRUE(read(written(set, "moved.gpkg"), set.grid).routes.at(0).curves.empty());
}

TEST_F(RoadFile, HasALayerForEachScheduleUntilItsRoutesAreReplaced) {
    RouteSet set = road();
    set.routes.push_back(set.routes[0]);
    const std::string path = written(set, "road.gpkg");
    EXPECT_EQ(features(path, "routes", {"cut_m3"}).at(1).values[0], Value(70.0));
    EXPECT_EQ(features(path, "stations", {"route_id", "chainage_m"}).at(1).values,
              (std::vector<Value>{std::int64_t{2}, 50.0}));
    EXPECT_EQ(features(path, "structures").at(0).heights, (std::vector{100.0, 101.0}));
    const Shape land = features(path, "earthworks").at(0).shape;
    EXPECT_EQ(land.polygons.size(), 1);
    EXPECT_EQ(bounds_of(land).greatest.x - bounds_of(land).least.x, 30);

    set.routes = {{.line = {{1, 1}, {5, 5}}}};
    written(set, "road.gpkg", true);
    EXPECT_THROW(features(path, "stations"), DataError);
    EXPECT_TRUE(read(path, set.grid).routes.at(0).levels.empty());
}

} // namespace
} // namespace corridor
