#include "base/parse.hpp"
#include "route/path.hpp"
#include "support/plain_alignments.hpp"
#include "support/plain_search.hpp"
#include "support/trial.hpp"

#include <gtest/gtest.h>

#include <fmt/ranges.h>
#include <map>
#include <regex>
#include <utility>

namespace corridor::testing {
namespace {

using Status = Outcome::Status;

/// How often each check has got as far as its assertion. One that never does would pass idly.
std::map<std::string, int> times_checked;

int number_from_environment(const char* name, int usual) {
    const char* text = std::getenv(name);
    return text != nullptr ? static_cast<int>(parse_integer(text, 0, 1'000'000'000)) : usual;
}

bool is_set(Task task) {
    return task == Task::penalty || task == Task::gateway || task == Task::guided ||
           task == Task::paper;
}

/// Whether route 1 is meant to be the best there is.
bool seeks_optimum(const Draw& draw) {
    return draw.task != Task::paper && draw.task != Task::fewest_steps;
}

/// In longitude/latitude, clearance errs on the safe side.
bool is_exact(const Draw& draw, const Outcome& outcome) {
    return !outcome.is_inexact() && !draw.lines_touch_centres && !draw.settings.needs_anchors() &&
           (draw.land.grid.has_one_scale() || draw.settings.design.row_width == 0);
}

/// Where the manual says that every alignment is tried, and a plain search soon does the same.
bool is_small(const Draw& draw) {
    return draw.land.grid.window().size() * (draw.stops.size() - 1) <= 160 &&
           draw.settings.design.min_radius == 0;
}

void check_message(const Outcome& outcome) {
    // What follows the first sentence is advice.
    const std::string blame = outcome.message.substr(
        0, outcome.status == Status::refused ? std::string::npos : outcome.message.find(". "));
    static const std::regex option("--[a-z-]+");
    bool names_one = false;
    for (auto found = std::sregex_iterator(blame.begin(), blame.end(), option);
         found != std::sregex_iterator(); ++found) {
        const bool given = std::count(outcome.given.begin(), outcome.given.end(), found->str()) > 0;
        names_one = names_one || given;
        EXPECT_TRUE(given || outcome.status == Status::refused || found->str() == "--from" ||
                    found->str() == "--to")
            << outcome.message;
    }
    EXPECT_TRUE(names_one || outcome.status == Status::no_route) << outcome.message;
    if (blame.find("the corridor") != std::string::npos) {
        EXPECT_EQ(std::count(outcome.given.begin(), outcome.given.end(), "--corridor"), 1)
            << outcome.message;
    }
}

void check_anchors(const Draw& draw, const Route& route) {
    ++times_checked["anchors"];
    const Grid& grid = draw.land.grid;
    const Design& design = draw.settings.design;
    const Line& line = route.line;
    const Line ends = draw.exact_ends.empty()
                          ? line_through(Path{draw.stops.front()[0], draw.stops.back()[0]})
                          : draw.exact_ends;
    EXPECT_LT(grid.distance(line.front(), ends[0]) + grid.distance(line.back(), ends[1]), 1e-3);
    // Every grid of a draw has north up.
    const auto expect_bearing = [&](std::optional<double> wanted, Point step, Point end) {
        const CellScale& scale = grid.scale(index_of(end.y));
        const double degrees =
            std::atan2(step.x * norm(scale.column), -step.y * norm(scale.row)) / radians_a_degree;
        EXPECT_LT(std::abs(std::remainder(degrees - wanted.value_or(degrees), 360)), 0.01);
    };
    expect_bearing(design.from_bearing, line[1] - line[0], line.front());
    expect_bearing(design.to_bearing, line.back() - line.end()[-2], line.back());
    for (const Point pin : design.min_radius == 0 && !design.facility ? design.pins : Line()) {
        EXPECT_TRUE(std::ranges::any_of(
            line, [&](Point vertex) { return grid.distance(vertex, pin) < 1e-3; }));
    }
}

void check_places(const Draw& draw, const Route& route) {
    const auto is_in = [](const Path& place, Point point) {
        return std::any_of(place.begin(), place.end(),
                           [point](Cell cell) { return centre_of(cell) == point; });
    };
    const Line& line = route.line;
    EXPECT_TRUE(is_in(draw.stops.front(), line.front()) && is_in(draw.stops.back(), line.back()));
    int passed = 0;
    for (std::size_t at = 0; at < line.size(); ++at) {
        passed = places_passed(draw, passed, line[at > 0 ? at - 1 : 0], line[at]);
    }
    if (draw.settings.design.facility) { // which may pass anywhere in a cell
        const Path cells = cells_along(line);
        auto reached = cells.begin();
        for (passed = 0; passed + 2 < std::ssize(draw.stops); ++passed) {
            const Path& via = draw.stops.at(passed + 1);
            reached = std::find_first_of(reached, cells.end(), via.begin(), via.end());
            ASSERT_NE(reached, cells.end());
        }
    }
    EXPECT_EQ(passed + 2, std::ssize(draw.stops));
}

void check_routes(const Draw& draw, const Outcome& outcome, const Study& study) {
    ASSERT_EQ(study.routes.size(), outcome.routes.size());
    const double first = outcome.routes.front().minimised();
    double before = first;
    // In degrees, a road's stations change the length of its line by a trace.
    const bool is_road = draw.settings.design.facility.has_value();
    const double blur = is_road ? 1e-6 : 1e-8;
    for (std::size_t index = 0; index < outcome.routes.size(); ++index) {
        const Route& route = outcome.routes[index];
        const StudiedRoute& studied = study.routes[index];
        EXPECT_TRUE(studied.feasible()) << studied.faults.front().reason;
        EXPECT_NEAR(studied.route.price.cost, route.price.cost, 1e-9 * route.price.cost);
        EXPECT_NEAR(studied.route.minimised(), route.minimised(), blur * route.minimised());
        EXPECT_TRUE(studied.price || !route.objective);
        EXPECT_EQ(studied.route.crossings, route.crossings);
        EXPECT_EQ(route.crossings.has_value(), !draw.lines.empty());
        (draw.settings.needs_anchors() ? check_anchors : check_places)(draw, route);
        EXPECT_GE(route.minimised(), std::exchange(before, route.minimised()));
        if (first > 0) {
            EXPECT_NEAR(route.extra.value_or(-1), route.minimised() / first - 1,
                        1e-12 * route.minimised() / first);
            EXPECT_NEAR(studied.route.extra.value_or(-1), *route.extra,
                        (is_road ? 2 * blur : 1e-9) * route.minimised() / first);
        }
        if (draw.settings.design.bend_cost || !draw.settings.straighten) {
            EXPECT_LE(route.minimised(), draw.max_cost * (1 + 1e-8));
        }
        if (is_set(draw.task)) {
            EXPECT_TRUE(draw.max_stretch == infinity ||
                        route.minimised() <= first * draw.max_stretch * (1 + 1e-8));
            EXPECT_LE(studied.largest_overlap.value_or(0), 0.5 + 1e-6);
            EXPECT_EQ(study.groups.front().separation, draw.separation);
        }
    }
}

/// A pinch point is never left without a word.
void check_fallback(const Draw& draw, const Outcome& outcome, const Study& study) {
    if (draw.fallback > 0 && outcome.routes.size() > 1) {
        ++times_checked["fallback"];
        const Group& group = study.groups.front();
        EXPECT_NEAR(group.pinch_radius, draw.fallback, 1e-9);
        EXPECT_EQ(group.pinch_points.empty(),
                  outcome.warnings.find("is not kept from") == std::string::npos)
            << outcome.warnings;
    }
}

void check_optimum(const Draw& draw, const Outcome& outcome) {
    if (draw.lines_touch_centres) {
        return;
    }
    const double least = plain_optimum(draw);
    times_checked["called inexact"] += outcome.is_inexact() ? 1 : 0;
    if (outcome.status == Status::no_route) {
        times_checked["no route on the grid"] += is_exact(draw, outcome) ? 1 : 0;
        EXPECT_TRUE(!is_exact(draw, outcome) || least == infinity || least > draw.max_cost)
            << least << ": " << outcome.message;
        return;
    }
    const Route& best = outcome.routes.front();
    EXPECT_GE(best.minimised(), least * (1 - 1e-9));
    if (seeks_optimum(draw) && is_exact(draw, outcome)) {
        ++times_checked["optimum on the grid"];
        EXPECT_LE(best.minimised(), least * (1 + 1e-9));
    }
}

void check_alignment(const Draw& draw, const Outcome& outcome) {
    const RouteSettings& settings = draw.settings;
    const bool has_route = outcome.status == Status::done;
    const bool has_approaches =
        std::any_of(draw.lines.begin(), draw.lines.end(),
                    [](const CrossingLine& line) { return line.approach > 0; });
    if (!settings.design.limits_bends() && settings.design.min_radius == 0 && !has_approaches &&
        is_exact(draw, outcome) && draw.task != Task::paper) {
        const double on_grid = plain_optimum(draw);
        EXPECT_TRUE(has_route || on_grid == infinity || on_grid > draw.max_cost) << outcome.message;
        const bool cost_is_all = draw.lines.empty() && !settings.design.bend_cost &&
                                 settings.design.grade_cost == 0 && !settings.design.grade_table &&
                                 settings.design.row_width == 0;
        if (has_route && cost_is_all &&
            (draw.task == Task::one_route || draw.task == Task::pairs)) {
            EXPECT_LE(outcome.routes.front().price.cost, on_grid * (1 + 1e-9));
        }
    }
    if (!is_small(draw) || !is_exact(draw, outcome)) {
        return;
    }
    const auto [least, touches_itself] = PlainAlignments(draw).by_dijkstra();
    if (!has_route) {
        EXPECT_TRUE(least == infinity || touches_itself || least > draw.max_cost ||
                    (draw.max_cost < infinity && !settings.design.bend_cost))
            << least << ": " << outcome.message;
        return;
    }
    const double found = outcome.routes.front().minimised();
    EXPECT_GE(found, least * (1 - 1e-9));
    if (settings.design.bend_cost && seeks_optimum(draw) && !touches_itself) {
        ++times_checked["optimal alignment"];
        EXPECT_LE(found, least * (1 + 1e-8));
    }
}

void lift(Draw& draw, const std::string& option) {
    if (option.starts_with("crossing-lines")) {
        for (CrossingLine& line : draw.lines) {
            (option.ends_with("approach") ? line.approach : line.min_angle) = 0;
        }
    } else {
        const auto member = std::ranges::find(design_members(), option, &DesignMember::name);
        ASSERT_NE(member, design_members().end()) << option;
        member->copy({}, draw.settings.design);
    }
}

/// The values that a message offers in place of those given must have a route. So must the design
/// without a limit of which it finds no useful value.
void check_remedy(Draw draw, const std::string& message) {
    static const std::regex remedy(
        "(?:route is|route with|No useful) (.*?)(,? or | gave a route|\\. |\\.$)");
    static const std::regex lifted("(?:no|value of|and) --([a-z-]+(?: min_angle| approach)?)");
    static const std::regex value("--([a-z-]+(?: up to| min_angle| approach)?) ([0-9][0-9.e+-]*)");
    std::smatch offer;
    const bool blames_limits = message.find("though one exists without") != std::string::npos &&
                               message.find("to --grade-table, whose") == std::string::npos;
    ASSERT_EQ(std::regex_search(message, offer, remedy), blames_limits) << message;
    if (!blames_limits) {
        return;
    }
    ASSERT_TRUE(std::regex_search(offer[1].first, offer[1].second, value) ||
                std::regex_search(offer[1].first, offer[1].second, lifted))
        << message;
    for (auto found = std::sregex_iterator(offer[1].first, offer[1].second, lifted);
         found != std::sregex_iterator(); ++found) {
        lift(draw, found->str(1));
    }
    ++times_checked["remedy"];
    for (auto found = std::sregex_iterator(offer[1].first, offer[1].second, value);
         found != std::sregex_iterator(); ++found) {
        const double figure = std::stod(found->str(2));
        if (found->str(1) == "bend-cost up to") {
            std::vector<BendCost::Class> classes = draw.settings.design.bend_cost->classes();
            classes.back().up_to = figure;
            draw.settings.design.bend_cost = BendCost(classes);
        } else if (found->str(1).starts_with("crossing-lines")) {
            for (CrossingLine& line : draw.lines) {
                double& limit =
                    found->str(1).ends_with("approach") ? line.approach : line.min_angle;
                limit = std::min(limit, figure);
            }
        } else {
            const auto member =
                std::ranges::find(design_members(), found->str(1), &DesignMember::name);
            ASSERT_NE(member, design_members().end()) << message;
            member->parse(found->str(2), draw.settings.design);
        }
    }
    const Outcome after = Trial(draw).run();
    EXPECT_EQ(after.status, Status::done) << message << "\n" << after.message;
}

void check_relaxing(const Draw& draw, const Outcome& outcome, Random& random) {
    if (draw.settings.needs_anchors()) {
        return; // no search for those is exact
    }
    const auto [easier, change] = relaxed(draw, random);
    SCOPED_TRACE("relaxed " + change + ": " + describe(easier));
    const Outcome after = Trial(easier).run();
    // With arcs, no search is exact, and relaxing a limit may lead it astray.
    if (outcome.is_inexact() || after.is_inexact() || draw.settings.design.min_radius > 0) {
        return;
    }
    // A narrower strip is priced on other ground.
    const bool repriced = change == "width";
    if (!repriced || draw.max_cost == infinity) {
        ASSERT_EQ(after.status, Status::done) << after.message;
    }
    if (!repriced &&
        (!draw.settings.straighten || (draw.settings.design.bend_cost && is_small(draw)))) {
        ++times_checked["relaxing"];
        EXPECT_LE(after.routes.front().minimised(),
                  outcome.routes.front().minimised() * (1 + 1e-8));
    }
}

/// The route through the stops joins them, so an exact tree between them costs no more.
void check_network(const Draw& draw, Trial& trial, double route, Random random) {
    Path more;
    for (int count = random.chance(0.5) ? 14 : 0; count > 0; --count) {
        if (const Cell cell{random.below(draw.land.grid.columns()),
                            random.below(draw.land.grid.rows())};
            draw.is_open(cell)) {
            more.push_back(cell);
        }
    }
    const std::optional<Network> network = trial.network(more);
    if (!network || network->links.routes.empty()) {
        return;
    }
    const Study study = trial.study("network.gpkg");
    double total = 0;
    for (std::size_t index = 0; index < network->links.routes.size(); ++index) {
        const Route& link = network->links.routes[index];
        total += link.minimised();
        // Places that share a cell need no step, and so keep to no limit.
        if (const StudiedRoute& studied = study.routes.at(index); link.line.size() > 1) {
            EXPECT_TRUE(studied.feasible()) << studied.faults.front().reason;
            EXPECT_NEAR(studied.route.minimised(), link.minimised(), 1e-8 * link.minimised());
        }
    }
    if (more.empty() && network->is_exact) {
        ++times_checked["exact network"];
        EXPECT_TRUE(network->failures.empty());
        EXPECT_LE(total, route * (1 + 1e-9));
    }
}

void check_each(const Draw& draw, Trial& trial, double route) {
    const RouteSettings& settings = draw.settings;
    if (draw.stops.size() == 2 && draw.stops[0].size() * draw.stops[1].size() <= 30 &&
        !settings.straighten && !settings.needs_headings()) {
        ++times_checked["each"];
        EXPECT_NEAR(trial.each().at(0).minimised(), route, 1e-9 * route);
    }
}

/// Returns the file that the routes went to.
std::string check_formats(const Study& study, Trial& trial, int seed) {
    constexpr std::array formats{"gpkg", "geojson", "shp", "fgb", "gml", "csv", "sqlite", "kml"};
    std::string format = formats.at(static_cast<std::size_t>(seed / 4) % formats.size());
    // KML is in degrees, which only some grids can be converted to.
    format = format == "kml" && study.inputs.grid().crs().empty() ? "gpkg" : format;
    SCOPED_TRACE(format);
    ++times_checked["format"];
    std::string file = "copy." + format;
    trial.convert(file);
    const Study again = trial.study(file);
    EXPECT_EQ(options_not_in(study.inputs.design, again.inputs.design), std::vector<std::string>());
    // Some formats keep their features in another order.
    for (const StudiedRoute& studied : again.routes) {
        const StudiedRoute& before = study.routes.at(studied.route.id - 1);
        EXPECT_TRUE(studied.feasible()) << studied.faults.front().reason;
        EXPECT_NEAR(studied.route.minimised(), before.route.minimised(),
                    1e-5 * before.route.minimised());
    }
    return file;
}

void check_revision(const Study& study, Trial& trial, const std::string& file, Random random) {
    const Route& old = study.routes.front().route;
    const Path cells = cells_along(old.line);
    const std::optional<Cell> barred =
        cells.size() > 4 && random.chance(0.7)
            ? std::optional(cells[2 + random.below(cells.size() - 4)])
            : std::nullopt;
    const std::optional<RouteSet> revised = trial.revise(barred, file);
    ASSERT_TRUE(revised || barred);
    if (!revised) {
        return;
    }
    ++times_checked["revision"];
    const Route& route = revised->routes.front();
    const Study after = trial.study("revised.gpkg");
    EXPECT_TRUE(after.routes.front().feasible()) << after.routes.front().faults.front().reason;
    EXPECT_EQ(options_not_in(study.inputs.design, after.inputs.design), std::vector<std::string>());
    EXPECT_NEAR(after.routes.front().route.minimised(), route.minimised(),
                1e-6 * route.minimised());
    EXPECT_LT(norm(route.line.front() - old.line.front()) +
                  norm(route.line.back() - old.line.back()),
              1e-4);
    EXPECT_TRUE(barred || route.minimised() <= old.minimised() * (1 + 1e-5));
}

Status check_draw(int seed, bool is_engineered) {
    Random random(seed);
    Draw draw = random_draw(random);
    if (is_engineered) {
        add_engineering(draw, Random(seed, 1));
        add_anchors(draw, Random(seed, 2));
    }
    SCOPED_TRACE("draw " + std::to_string(seed) + ": " + describe(draw));
    Trial trial(draw);
    const Outcome outcome = trial.run();
    if (outcome.status != Status::done) {
        check_message(outcome);
        check_remedy(draw, outcome.message);
    }
    if (outcome.status != Status::refused) {
        (draw.settings.straighten ? check_alignment : check_optimum)(draw, outcome);
    }
    if (outcome.status != Status::done) {
        return outcome.status;
    }
    const Study study = trial.study();
    check_routes(draw, outcome, study);
    check_fallback(draw, outcome, study);
    const std::string copy = check_formats(study, trial, seed);
    if (draw.task == Task::one_route) {
        check_relaxing(draw, outcome, random);
        check_each(draw, trial, outcome.routes.front().minimised());
        check_network(draw, trial, outcome.routes.front().minimised(), random);
        check_revision(study, trial, copy, random);
    } else if (draw.task == Task::cost_corridor) {
        ++times_checked["cost corridor"];
        trial.confine();
        const Outcome inside = trial.run();
        const double cost = outcome.routes.front().minimised();
        EXPECT_NEAR(inside.status == Status::done ? inside.routes.front().minimised() : -1, cost,
                    1e-9 * cost);
    }
    return Status::done;
}

Status check_facility_draw(const Draw& draw, int seed) {
    SCOPED_TRACE("draw " + std::to_string(seed) + ": " + describe(draw));
    Trial trial(draw);
    const Outcome outcome = trial.run();
    if (outcome.status != Status::done) {
        EXPECT_EQ(outcome.status == Status::refused, outcome.message.starts_with("--fallback"))
            << outcome.message;
        return outcome.status;
    }
    const Study study = trial.study();
    check_routes(draw, outcome, study);
    check_fallback(draw, outcome, study);
    const std::string copy = check_formats(study, trial, 4 * seed);
    const double objective = outcome.routes.front().minimised();
    EXPECT_NEAR(trial.profile("routes.gpkg").routes.front().minimised(), objective,
                1e-4 * objective);
    if (draw.task == Task::one_route) {
        check_revision(study, trial, copy, Random(seed, 3));
    }
    return Status::done;
}

/// Each of these once showed a fault.
TEST(PastCombinations, HoldOnDrawsThatFailed) {
    for (const int seed : {2709, 12870, 14358, 15213}) {
        check_draw(seed, false);
    }
}

constexpr int parts = 4;

/// The draws are shared out, so that the parts can run side by side.
class Combinations : public ::testing::TestWithParam<int> {};

/// CORRIDOR_DRAWS and CORRIDOR_FIRST_DRAW choose other draws, or more.
TEST_P(Combinations, KeepWhatMustAlwaysHold) {
    const int first = number_from_environment("CORRIDOR_FIRST_DRAW", 0);
    const int end = first + number_from_environment("CORRIDOR_DRAWS", 500);
    int draws = 0;
    times_checked.clear();
    for (int seed = first + GetParam(); seed < end; seed += parts, ++draws) {
        try {
            times_checked["routes"] += check_draw(seed, true) == Status::done ? 1 : 0;
        } catch (const std::exception& error) {
            ADD_FAILURE() << "draw " << seed << ": " << error.what();
        }
    }
    fmt::print("Checks in {} draws: {}\n", draws, times_checked);
    // About half of what each comes to in a thousand draws.
    for (const auto& [check, least] : std::map<std::string, int>{{"routes", 500},
                                                                 {"optimum on the grid", 180},
                                                                 {"no route on the grid", 60},
                                                                 {"optimal alignment", 8},
                                                                 {"remedy", 70},
                                                                 {"relaxing", 100},
                                                                 {"fallback", 4},
                                                                 {"exact network", 16},
                                                                 {"each", 24},
                                                                 {"cost corridor", 30},
                                                                 {"format", 500},
                                                                 {"revision", 120},
                                                                 {"anchors", 16}}) {
        EXPECT_GE(1000 * times_checked[check], least * draws) << check;
    }
    EXPECT_LE(times_checked["called inexact"], 1 + draws / 20);
}

void check_facility_draws(Draw (*draw)(int), int part) {
    const int first = number_from_environment("CORRIDOR_FIRST_DRAW", 0);
    const int end = first + number_from_environment("CORRIDOR_DRAWS", 40);
    int draws = 0;
    int built = 0;
    for (int seed = first + part; seed < end; seed += parts, ++draws) {
        try {
            built += check_facility_draw(draw(seed), seed) == Status::done ? 1 : 0;
        } catch (const std::exception& error) {
            ADD_FAILURE() << "draw " << seed << ": " << error.what();
        }
    }
    fmt::print("{} built in {} draws\n", built, draws);
    EXPECT_GE(4 * built, draws);
}

TEST_P(Combinations, KeepWhatMustHoldOfRoads) { check_facility_draws(road_draw, GetParam()); }

TEST_P(Combinations, KeepWhatMustHoldOfOverheadLines) {
    check_facility_draws(overhead_draw, GetParam());
}

TEST_P(Combinations, KeepWhatMustHoldOfPipelines) {
    check_facility_draws(pipeline_draw, GetParam());
}

INSTANTIATE_TEST_SUITE_P(Part, Combinations, ::testing::Range(0, parts));

} // namespace
} // namespace corridor::testing
