#include "api/options.hpp"

#include <corridor/report.hpp>

#include <gtest/gtest.h>

#include <filesystem>
#include <numbers>

namespace corridor::plan {
namespace {

// Five by three cells of 10 m that cost 2, with a wall in the middle.
constexpr float wall = -1;
constexpr std::array<float, 15> walled{2, 2, 2, 2, 2, 2, 2, wall, 2, 2, 2, 2, 2, 2, 2};
constexpr Point west{5, 15};
constexpr Point east{45, 15};
constexpr double round_the_wall = 2 * (20 + 20 * std::numbers::sqrt2);

Raster walled_raster() { return {walled.data(), 5, 3, {0, 10, 0, 30, 0, -10}, "EPSG:32614", wall}; }

double figure(const Layer& layer, const std::string& field, std::size_t feature = 0) {
    return std::get<double>(layer.at(feature, field));
}

Layer points_at(const Line& points) {
    Layer layer{.crs = "EPSG:32614"};
    for (const Point point : points) {
        layer.features.push_back({.points = {point}});
    }
    return layer;
}

template <typename Kind> std::string message_of(const std::function<void()>& call) {
    try {
        call();
    } catch (const Kind& error) {
        return error.what();
    }
    return "nothing was thrown";
}

class PublicCalls : public ::testing::Test {
  protected:
    Site site{{.cost = walled_raster()}};
    Places ends{west, east};
};

TEST_F(PublicCalls, FindRoutesInMapCoordinates) {
    const Result found = route(site, ends);
    EXPECT_DOUBLE_EQ(figure(found.routes(), "cost"), round_the_wall);
    EXPECT_EQ(found.routes().features[0].lines[0].back(), east);
    EXPECT_EQ(found.routes().crs, site.crs());
    EXPECT_THROW(found.routes().at(0, "price"), std::out_of_range);
    EXPECT_EQ(fewest_steps(site, ends, {.neighbours = 4}).routes().at(0, "cells"), Value(7));
    EXPECT_DOUBLE_EQ(figure(revision(site, found).routes(), "changed_m"), 0);
    const Result two = alternatives(site, ends, {.routes = 2, .diversity = {.separation = 5}});
    EXPECT_DOUBLE_EQ(figure(two.routes(), "cost", 1), round_the_wall);
    EXPECT_FALSE(two.layer("trace").features.empty());
    EXPECT_DOUBLE_EQ(figure(tradeoff(site, ends, {walled_raster()}).routes(), "other_cost"),
                     round_the_wall);
    EXPECT_DOUBLE_EQ(figure(network(site, points_at({west, east})).routes(), "cost"),
                     round_the_wall);
    EXPECT_DOUBLE_EQ(
        figure(each(site, {west, points_at({{15, 15}, east})}, Each::to).routes(), "cost"), 20);
}

TEST_F(PublicCalls, LeaveOutAPairAndSaySo) {
    const Layer table{{"id", "from_x", "from_y", "to_x", "to_y"},
                      {{{"a", 5, 15, 45.0, 15}}, {{"b", 5, 15, 25, 15}}}};
    std::vector<std::string> heard;
    const Result found = pairs(site, table, {}, {},
                               {.on_warning = [&](const auto& text) { heard.push_back(text); }});
    EXPECT_DOUBLE_EQ(figure(found.routes(), "cost"), round_the_wall);
    ASSERT_EQ(found.failures().size(), 1U);
    EXPECT_EQ(found.failures(), heard);
    EXPECT_NE(heard[0].find("give snap DISTANCE"), std::string::npos) << heard[0];
}

TEST_F(PublicCalls, GiveRastersThatServeAsInputs) {
    const Result distance = cost_distance(site, {points_at({west, east})}, {.allocation = true});
    const double* totals = std::get<const double*>(distance.raster("accumulated").cells);
    EXPECT_EQ(totals[6], 20);
    EXPECT_TRUE(std::isnan(totals[7]));
    EXPECT_EQ(std::get<const std::int64_t*>(distance.raster("allocation").cells)[8], 2);

    const Source cover = walled_raster();
    const Layer rules{{"source", "values", "penalty"}, {{{cover.path(), "nodata", "forbidden"}}}};
    const Site made({.cost = cost_surface({.rules = rules, .base = 2, .like = cover})});
    const Result found = route(made, ends);
    EXPECT_DOUBLE_EQ(figure(found.routes(), "cost"), round_the_wall);
    for (const Result& near : {strip(found, {16}), cost_corridor(made, found, {}, {.within = 0})}) {
        const Site confined({.cost = cover, .corridor = near});
        EXPECT_DOUBLE_EQ(figure(route(confined, ends).routes(), "cost"), round_the_wall);
    }
}

TEST_F(PublicCalls, AssessAndReport) {
    const Result found = route(site, ends);
    const Result study = assessment(site, {found}, {.design = {.max_turn = 10}, .html = true});
    EXPECT_EQ(study.routes().at(0, "feasible"), Value(false));
    EXPECT_NE(report_html(study, {.title = "A wall"}).find("A wall"), std::string::npos);
    EXPECT_EQ(message_of<UsageError>([&] { report_html(found); }),
              "a report needs an assessment that was made with html.");
}

TEST_F(PublicCalls, WriteWholeFiles) {
    const std::string path = ::testing::TempDir() + "corridor-public.gpkg";
    const Result found = route(site, ends);
    found.write(path, {.overwrite = true});
    EXPECT_DOUBLE_EQ(figure(assessment(site, {path}).routes(), "cost"), round_the_wall);
    EXPECT_EQ(message_of<DataError>([&] { found.write(path); }),
              path + " already exists. Give overwrite to replace it.");
    EXPECT_THROW(revision(site, path).write(path, {.overwrite = true}), DataError);
    std::filesystem::remove(path);
}

TEST_F(PublicCalls, NameWhatTheCallerWrote) {
    const auto refusal = [&](const RouteOptions& options, const Control& control = {}) {
        return message_of<UsageError>([&] { route(site, ends, options, control); });
    };
    EXPECT_EQ(refusal({{.design = {.min_radius = 50}}}),
              "min_radius applies only with straighten.");
    EXPECT_EQ(refusal({{.design = {.min_radius = 50}}},
                      {.wording = [](const std::string& name) { return '[' + name + ']'; }}),
              "[--min-radius] applies only with [--straighten].");
    EXPECT_TRUE(refusal({{.design = {.max_turn = 200}}}).starts_with("max_turn: 200 is not"));
    EXPECT_TRUE(refusal({.alternatives = 0}).starts_with("alternatives: 0 is not"));
    EXPECT_TRUE(refusal({{.design = {.bend_cost = {{30, 1}, {10, 2}}}}})
                    .starts_with("bend_cost: the class"));
    EXPECT_EQ(message_of<UsageError>([&] { route(site, {west}); }), "to is required.");
    EXPECT_EQ(message_of<UsageError>([] { Site(SiteInputs()).crs(); }), "cost is required.");
    EXPECT_THROW(fewest_steps(site, ends, {.design = {.max_turn = 45}}), UsageError);
    Raster negative = walled_raster();
    negative.nodata.reset();
    EXPECT_TRUE(message_of<DataError>([&] {
                    Site({.cost = negative}).crs();
                }).starts_with("<cost>: the cell"));
}

TEST_F(PublicCalls, StopFromTheirProgress) {
    const std::stop_source stop;
    const Control control{
        .on_progress = [&](const std::string&, double) { std::stop_source(stop).request_stop(); },
        .stop = stop.get_token()};
    EXPECT_THROW(alternatives(site, ends, {.search = {.effort = 1000}}, control), Stopped);
    EXPECT_DOUBLE_EQ(figure(route(site, ends).routes(), "cost"), round_the_wall);
}

TEST(PublicDesign, HasEveryMemberOfTheLibrarysOwn) {
    const Design all{{{180, 1}}, 1, 2, 3, 4, 5, 6, "grades.csv", 7, 8, "road.csv", 9, 10, 11, 12};
    const GivenDesign given = own_options(all);
    for (const DesignMember& member : design_members()) {
        EXPECT_TRUE(given.reset.contains(member.name)) << member.name;
    }
    const corridor::Design& own = given.design;
    EXPECT_EQ((std::vector<std::optional<double>>{own.max_turn, own.min_leg, own.max_grade,
                                                  own.row_width, own.min_radius, own.grade_cost,
                                                  own.from_bearing, own.to_bearing, own.step,
                                                  own.from_level, own.to_level, own.min_tangent}),
              (std::vector<std::optional<double>>{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12}));
}

} // namespace
} // namespace corridor::plan
