#include "stats/assessment.hpp"

#include "base/range.hpp"
#include "facility/kinds/kinds.hpp"
#include "grid/cached_raster.hpp"
#include "plane/capsule.hpp"
#include "plane/walk.hpp"
#include "route/chainage.hpp"
#include "route/ground_profile.hpp"
#include "route/layout.hpp"
#include "route/overlap.hpp"
#include "search/model/terms.hpp"
#include "stats/pipe_check.hpp"
#include "stats/road_check.hpp"
#include "stats/tower_check.hpp"

#include <fmt/core.h>

#include <corridor/grid/error.hpp>
#include <optional>
#include <utility>

namespace corridor {
namespace {

// Measures of a line in pixel coordinates. They share no code with the search that they check.

/// The metres between a cell's square and a segment, which is zero if they meet.
double distance_to_cell(Cell cell, Point from, Point to, const Grid& grid) {
    const CellScale& scale = grid.scale(cell.y);
    const Point along = scale.metres(to - from);
    const Point corner = centre_of(cell) - Point{0.5, 0.5};
    const std::array<Point, 5> outline{{{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}}};
    double least = cell_at(from) == cell ? 0 : infinity;
    for (std::size_t side = 0; side < 4; ++side) {
        const Point start = scale.metres(corner + outline.at(side) - from);
        const Point edge = scale.metres(outline.at(side + 1) - outline.at(side));
        if (cross(along, start) * cross(along, start + edge) < 0 &&
            cross(edge, start) * cross(edge, start - along) < 0) {
            return 0;
        }
        least = std::min({least, distance_to_segment(start, along),
                          distance_to_segment(start * -1, edge),
                          distance_to_segment(along - start, edge)});
    }
    return least;
}

ShapeFigures shape_of(const Layout& layout) {
    ShapeFigures shape{std::ssize(layout.bends), 0, std::ranges::min(layout.legs)};
    for (const Bend& bend : layout.bends) {
        shape.sharpest_turn = std::max(shape.sharpest_turn, bend.deflection);
        shape.smallest_radius = std::min(shape.smallest_radius, bend.radius);
        shape.has_arcs = shape.has_arcs || bend.is_arc();
    }
    return shape;
}

struct Intrusion {
    Cell cell;
    double distance = 0;
};

/// The first impassable cell of the raster of which any part lies nearer to the line than
/// `clearance` metres.
std::optional<Intrusion> first_intrusion(const Line& line, const CachedRaster& ground,
                                         double clearance) {
    const Grid& grid = ground.grid();
    std::optional<Intrusion> found;
    const auto examine = [&](Point from, Point to) {
        if (found) {
            return;
        }
        const Window step = Window::of(cell_at(from)).joined(Window::of(cell_at(to)));
        const Window near = step.grown(grid.reach(clearance, step)).clipped(grid.window());
        for_each_cell(near, [&](Cell cell) {
            const double distance =
                ground.passable(cell) ? infinity : distance_to_cell(cell, from, to, grid);
            if (distance < (found ? found->distance : clearance)) {
                found = Intrusion{cell, distance};
            }
        });
    };
    if (line.size() == 1) {
        examine(line.front(), line.front());
    }
    for_each_step(vertices_of(line), std::max(4.0, clearance / grid.cell_size()), examine);
    return found;
}

void check_bends(Assessment& assessment, const Grid& grid) {
    const Design& design = assessment.design;

    const Layout& layout = assessment.layout;
    const double last_class = design.bend_cost.value_or(0).sharpest();
    // Of those that are surely beyond their limits, the worst.
    Extreme turn;
    Extreme radius{infinity, {}};
    Extreme leg{infinity, {}};
    constexpr double leeway = 1e-3; // a radius is as much shorter in another CRS
    for (const Bend& bend : layout.bends) {
        if (std::min(bend.deflection, 180.0) >
                design.sharpest_turn() * (1 + limit_tolerance + bend.tolerance) &&
            bend.deflection > turn.value) {
            turn = {bend.deflection, bend.place};
        }
        if (bend.radius <
            std::min(design.min_radius * (1 - leeway - bend.tolerance), radius.value)) {
            radius = {bend.radius, bend.place};
        }
    }
    for (std::size_t index = 0; index < layout.legs.size(); ++index) {
        if (const double metres = layout.legs[index];
            metres > 0 && metres < std::min(design.min_leg * (1 - limit_tolerance -
                                                              layout.tolerance_of_leg(index)),
                                            leg.value)) {
            leg = {metres,
                   index > 0 ? layout.bends[index - 1].place : assessment.route.line.front()};
        }
    }

    Extreme straight{infinity, {}};
    for (std::size_t index = 1; index < layout.bends.size(); ++index) {
        const Bend& bend = layout.bends[index];
        const double metres = bend.start - layout.bends[index - 1].end;
        const double blur =
            point_tolerance + layout.legs[index] * layout.tolerance_of_leg(index) + leeway * metres;
        if (design.min_tangent > 0 && metres + blur < design.min_tangent &&
            metres < straight.value) {
            straight = {metres, bend.place};
        }
    }

    if (straight.value < infinity) {
        add_breach(assessment, grid, fmt::format("has a straight of {:.6g} m", straight.value),
                   straight.place, fmt::format("--min-tangent {:g}", design.min_tangent));
    }
    if (turn.value > 0) {
        add_breach(assessment, grid, fmt::format("turns by {:.6g} degrees", turn.value), turn.place,
                   design.max_turn <= last_class
                       ? fmt::format("--max-turn {:g}", design.max_turn)
                       : fmt::format("--bend-cost up to {:g} degrees", last_class));
    }
    if (leg.value < infinity) {
        add_breach(assessment, grid, fmt::format("has a leg of {:.6g} m", leg.value), leg.place,
                   fmt::format("--min-leg {:g}", design.min_leg));
    }
    if (radius.value < infinity) {
        add_breach(assessment, grid,
                   radius.value > 0 ? fmt::format("has a radius of {:.6g} m", radius.value)
                                    : "has a corner",
                   radius.place, fmt::format("--min-radius {:g}", design.min_radius));
    }
}

void check_crossings(Assessment& assessment, const Grid& grid) {
    if (const auto& worst = assessment.crossings->angle) {
        add_breach(
            assessment, grid,
            fmt::format("crosses {} at {:.6g} degrees", name_of(*worst->line), worst->figure.value),
            worst->figure.place, fmt::format("its min_angle {:g}", worst->line->min_angle));
    }
    if (const auto& worst = assessment.crossings->approach) {
        add_breach(assessment, grid,
                   fmt::format("crosses {} {:.6g} m from a bend", name_of(*worst->line),
                               worst->figure.value),
                   worst->figure.place, fmt::format("its approach {:g}", worst->line->approach));
    }
}

/// What a grade table adds to the cost of the ground, which may be less than nothing. A grade
/// beyond the table is a fault, and is priced as the nearest row.
double apply_grade_table(Assessment& assessment, const AssessmentInputs& inputs) {
    const GradeTable& table = *assessment.design.grade_table;
    const double low = table.rows().front().grade;
    const double high = table.rows().back().grade;
    const std::vector<Station> stations =
        GroundProfile(assessment.route.line, inputs.grid(), inputs.heights.get()).stations;
    double added = 0;
    std::pair<double, const Station*> worst{1e-6 * (1 + std::min(high - low, 100.0)), nullptr};
    for (std::size_t at = 1; at < stations.size(); ++at) {
        const Station& station = stations[at];
        const double grade = station.grade < infinity ? station.grade : 0;
        if (const double beyond = std::max(low - grade, grade - high);
            beyond > worst.first && station.grade < infinity) {
            worst = {beyond, &station};
        }
        const GradeTable::Row row = table.nearest(grade);
        const double ground =
            price_line(inputs.strip ? *inputs.strip : *inputs.surface,
                       std::array{stations[at - 1].place, station.place}, inputs.pricing)
                .cost;
        added +=
            (row.factor - 1) * ground + row.add * (station.chainage - stations[at - 1].chainage);
    }
    const std::string limit = fmt::format("--grade-table from {:g}% to {:g}%", low, high);
    if (worst.second != nullptr) {
        add_breach(assessment, inputs.grid(),
                   fmt::format("has a grade of {:+.6g}%", worst.second->grade), worst.second->place,
                   limit);
    } else if (assessment.relief->first_void) {
        add_breach(assessment, inputs.grid(), "has no height", *assessment.relief->first_void,
                   limit);
    }
    return added;
}

void split_objective(Assessment& assessment, const AssessmentInputs& inputs, double by_table) {
    Route& route = assessment.route;
    if (!inputs.prices_objective) {
        return;
    }
    const Design& design = assessment.design;
    const BendCost bend_cost = route.bend_cost_under(design);
    double bends = 0;
    for (const Bend& bend : assessment.layout.bends) {
        bends += bend_cost.classes()[bend.class_in(bend_cost)].cost;
    }
    const double ground = inputs.strip && assessment.has_cost()
                              ? price_line(*inputs.strip, route.line, inputs.pricing).cost
                              : route.price.cost;
    const double by_grade_cost =
        assessment.relief ? design.grade_cost * assessment.relief->squared_grades : 0;
    Price price{{{"ground", ground},
                 {"crossings", assessment.crossings ? assessment.crossings->cost() : 0},
                 {"bends", bends},
                 {"grade", by_grade_cost + by_table}}};
    if (inputs.facility && !route.works) {
        route.objective.reset();
        return;
    }
    if (inputs.facility) {
        price.parts.push_back({"facility", route.works->price.total()});
    }
    // The search's own sum stands where the two differ only by rounding.
    if (!route.objective ||
        !(std::abs(price.total() - *route.objective) <= 1e-9 * *route.objective)) {
        route.objective = assessment.has_cost() ? std::optional(price.total()) : std::nullopt;
    }
    if (assessment.has_cost()) {
        assessment.price = price;
    }
}

void check_bearings(Assessment& assessment, const Grid& grid) {
    const Line& line = assessment.route.line;
    const auto check = [&](std::optional<double> wanted, Point from, Point to, Point end,
                           const char* name) {
        const double bearing = grid.bearing_of(to - from, index_of(end.y));
        const double blur =
            2 * assessment.route.rounding / grid.distance(from, to) / radians_a_degree;
        if (wanted && std::abs(std::remainder(bearing - *wanted, 360)) > bearing_tolerance + blur) {
            add_breach(assessment, grid, fmt::format("has a bearing of {:.6g} degrees", bearing),
                       end, fmt::format("--{} {:g}", name, *wanted));
        }
    };
    if (line.size() > 1) {
        check(assessment.design.from_bearing, line[0], line[1], line[0], "from-bearing");
        check(assessment.design.to_bearing, line.end()[-2], line.back(), line.back(), "to-bearing");
    }
}

/// `line` has all the route's vertices.
void check_places(Assessment& assessment, const Line& line, const Grid& grid) {
    const Design& design = assessment.design;
    Route& route = assessment.route;
    if (!design.vias.empty()) {
        const Chainage chainage(line, grid);
        route.vias = chainage.passages(design.via_cells());
        if (const std::size_t passed = route.vias.size();
            passed < design.vias.size() && !design.vias[passed].is_inferred) {
            add_breach(assessment, grid, fmt::format("misses via place {}", passed + 1),
                       chainage.nearest_in(*design.vias[passed].cells), "--via");
        }
    }
    for (const Point pin : design.pins) {
        const auto is_there = [&](Point vertex) {
            return grid.distance(vertex, pin) <= point_tolerance + route.rounding;
        };
        const auto is_apex = [&](const Bend& bend) {
            return bend.is_arc() &&
                   grid.distance(bend.place, pin) <=
                       point_tolerance + 10 * route.rounding +
                           bend.tolerance * bend.radius *
                               (1 + std::pow(std::tan(bend.deflection * radians_a_degree / 2), 2));
        };
        if (std::ranges::none_of(line, is_there) &&
            std::ranges::none_of(assessment.layout.bends, is_apex)) {
            add_breach(assessment, grid, "has no vertex", pin,
                       "--pin " + describe(grid.to_map(pin)));
            return;
        }
    }
}

void check_ground(Assessment& assessment, const AssessmentInputs& inputs) {
    const Design& design = assessment.design;
    const auto breach = [&](const std::string& what, Point place, const std::string& limit) {
        add_breach(assessment, inputs.grid(), what, place, limit);
    };
    constexpr double over = 1 + limit_tolerance;
    constexpr double under = 1 - limit_tolerance;
    if (assessment.relief && design.max_grade < infinity) {
        const std::string limit = fmt::format("--max-grade {:g}", design.max_grade);
        // Interpolating level ground leaves a trace of rounding, which is no grade.
        if (const auto [grade, place] = assessment.relief->steepest;
            grade > design.max_grade * over + limit_tolerance) {
            breach(fmt::format("has a grade of {:.6g}%", grade), place, limit);
        } else if (assessment.relief->first_void) {
            breach("has no height", *assessment.relief->first_void, limit);
        }
    }
    if (design.row_width > 0) {
        if (const auto intrusion = first_intrusion(assessment.route.line, *inputs.ground,
                                                   design.row_width / 2 * under)) {
            breach(fmt::format("passes {:.6g} m from impassable ground",
                               intrusion->distance < point_tolerance ? 0 : intrusion->distance),
                   centre_of(intrusion->cell), fmt::format("--row-width {:g}", design.row_width));
            assessment.faults.back().barred = intrusion->cell;
        }
    }
}

/// That of the road itself, at its stations.
Relief relief_of_levels(const Route& route, const Grid& grid) {
    const Chainage chainage(route.line, grid);
    GroundProfile profile({route.line.front()}, grid, nullptr);
    profile.stations.clear();
    for (const double metres : route.works->stations) {
        Station station{chainage.at(metres), metres, route.works->profile.level_at(metres)};
        if (!profile.stations.empty()) {
            const Station& before = profile.stations.back();
            station.grade = 100 * (station.height - before.height) / (metres - before.chainage);
        }
        profile.stations.push_back(station);
    }
    return profile.relief();
}

/// Returns why there are none, if so.
std::string add_works(Route& route, const Facility& facility, const Grid& grid) {
    try {
        if (!facility.has_own_works(route)) {
            build_on(route, facility.design(route), grid);
        } else if (Works works = facility.own_works(route); works.profile.empty()) {
            build_on(route, std::move(works), grid);
        } else {
            route.works = std::make_shared<Works>(std::move(works));
        }
        return "";
    } catch (const NoRouteError& error) {
        return error.what();
    }
}

/// Totals at the end of a piece of the route.
struct Milestone {
    double cells = 0;
    double metres = 0;
    double cost = 0;
};

std::vector<Milestone> milestones_of(const Route& route, const AssessmentInputs& inputs) {
    std::vector<Milestone> milestones(1);
    const std::optional<Obstacle>& obstacle = route.price.obstacle;
    price_line(*inputs.surface, route.line, inputs.pricing, [&](const Piece& piece) {
        const Milestone last = milestones.back();
        const bool barred = last.cost == infinity || (obstacle && obstacle->cell == piece.cell);
        milestones.push_back(
            {last.cells + norm(piece.to - piece.from), last.metres + piece.length,
             barred ? infinity : last.cost + piece.weight * inputs.surface->at(piece.cell)});
    });
    return milestones;
}

} // namespace

void add_breach(Assessment& assessment, const Grid& grid, const std::string& what, Point place,
                const std::string& limit) {
    assessment.faults.push_back(
        {fmt::format("{} at {}, against {}", what, grid.describe(cell_at(place)), limit), place});
}

bool runs_against_levels(const Route& route, const AssessmentInputs& inputs) {
    if (!inputs.built_on) {
        return false;
    }
    const Terrain& terrain = inputs.built_on->terrain;
    const double first =
        route.levels.empty() ? terrain.near(route.line.front()) : route.levels.front();
    const double last =
        route.levels.empty() ? terrain.near(route.line.back()) : route.levels.back();
    const auto misfit = [&](double start, double end) {
        return std::abs(inputs.design.from_level.value_or(start) - start) +
               std::abs(inputs.design.to_level.value_or(end) - end);
    };
    return 2 * misfit(last, first) + point_tolerance < misfit(first, last);
}

void warn_of_works(std::span<const Route> routes, const Context& context) {
    for (const Route& route : routes) {
        for (const std::string& warning :
             route.works ? route.works->warnings : std::vector<std::string>()) {
            context.warn(fmt::format("route {}: {}", route.id, warning));
        }
    }
}

AssessmentInputs assessment_inputs(CachedRasterPtr surface, CachedRasterPtr heights,
                                   const Pricing& pricing) {
    CachedRasterPtr ground = without_corridor(surface);
    return {std::move(surface), std::move(ground), std::move(heights), pricing, {}};
}

void AssessmentInputs::hold_to(Design wanted) {
    design = std::move(wanted);
    strip = design.row_width > 0 ? strip_mean(surface, ground, design.row_width) : nullptr;
    check_facility(design);
    built_on = design.facility && building_ground ? building_ground() : std::nullopt;
    facility = built_on ? make_facility(design, *built_on) : nullptr;
    if (built_on) {
        design.overlays.merge(built_on->names());
        check_facility(design);
    }
}

std::string AssessmentInputs::overlay_options() const {
    std::string options;
    for (const std::string& name : design.overlays) {
        options += ", --" + name;
    }
    return options;
}

std::vector<std::string> AssessmentInputs::unchecked() const {
    std::vector<std::string> options;
    if (!heights && design.max_grade < infinity) {
        options.emplace_back("--max-grade");
    }
    if (!heights && design.grade_table) {
        options.emplace_back("--grade-table");
    }
    if (!heights && design.facility) {
        options.emplace_back("--facility");
    }
    for (const std::string& name : wanting_overlays()) {
        options.push_back("--" + name);
    }
    if (!crossings && ((design.facility && design.crossings.are_minded) ||
                       design.crossings.min_angle > 0 || design.crossings.approach > 0)) {
        options.emplace_back("--crossing-lines");
    }
    return options;
}

Assessment assess(Route route, const AssessmentInputs& inputs) {
    route.works = nullptr;
    std::string why_no_works =
        inputs.facility ? add_works(route, *inputs.facility, inputs.grid()) : "";
    const Line with_pins = inputs.design.pins.empty() ? Line() : route.line;
    Assessment assessment{
        without_straight_pins(std::move(route), inputs.design.pins, inputs.grid())};
    assessment.stated_objective = assessment.route.objective;
    const Line& line = assessment.route.line;
    const Grid& grid = inputs.grid();

    // An end on the edge between two cells belongs to the one that the route runs through.
    std::optional<Cell> first;
    const LinePrice price =
        price_line(*inputs.surface, line, inputs.pricing, [&](const Piece& piece) {
            first = first.value_or(piece.cell);
            assessment.last_cell = piece.cell;
        });
    assessment.first_cell = first.value_or(Cell{});
    assessment.stated_cost = std::exchange(assessment.route.price, price).cost;
    assessment.route.stretch.reset();
    if (price.obstacle) {
        assessment.faults.push_back({describe(*price.obstacle, grid),
                                     centre_of(price.obstacle->cell),
                                     price.obstacle->kind != Obstacle::Kind::outside_corridor
                                         ? std::optional(price.obstacle->cell)
                                         : std::nullopt});
    }
    std::ranges::copy(assessment.route.flaws, std::back_inserter(assessment.faults));
    assessment.design = inputs.design;
    assessment.layout = assessment.route.layout_as_drawn(grid);
    assessment.shape = shape_of(assessment.layout);
    if (inputs.heights) {
        assessment.relief = GroundProfile(line, grid, inputs.heights.get()).relief();
    }
    if (inputs.own_dem) {
        assessment.steepest_on_dem = inputs.own_dem->steepest(line);
    }
    check_bends(assessment, grid);
    check_ground(assessment, inputs);
    check_bearings(assessment, grid);
    check_places(assessment, with_pins.empty() ? line : with_pins, grid);
    if (inputs.crossings) {
        assessment.crossings =
            inputs.crossings->account_of(line, assessment.layout, assessment.route.joins);
        assessment.route.crossings = std::ssize(assessment.crossings->crossings);
        check_crossings(assessment, grid);
    }
    if (assessment.route.works && !assessment.route.works->towers.empty()) {
        check_towers(assessment, inputs.built_on.value(), inputs.crossings.get());
    } else if (assessment.route.works && assessment.route.works->pipework) {
        check_pipeline(assessment, inputs.built_on.value());
    } else if (assessment.route.works) {
        assessment.relief = relief_of_levels(assessment.route, grid);
        assessment.steepest_on_dem.reset();
        check_road(assessment, inputs.built_on.value());
    } else if (inputs.facility) {
        assessment.faults.push_back(
            {"cannot be built: " + why_no_works.substr(0, why_no_works.size() - 1), line.front()});
        assessment.why_no_works = std::move(why_no_works);
    }
    split_objective(
        assessment, inputs,
        inputs.design.grade_table && inputs.heights ? apply_grade_table(assessment, inputs) : 0);
    if (!with_pins.empty()) {
        assessment.route.line = with_pins;
    }
    return assessment;
}

std::vector<ProfilePoint> profile_of(const Route& route, const AssessmentInputs& inputs) {
    const std::vector<Milestone> milestones = milestones_of(route, inputs);
    std::vector<ProfilePoint> profile;
    auto next = milestones.begin() + 1;
    double cells = 0;
    const GroundProfile ground(route.line, inputs.grid(), inputs.heights.get());
    for (const Station& station : ground.stations) {
        cells += profile.empty() ? 0 : norm(station.place - profile.back().place);
        while (next + 1 != milestones.end() && next->cells < cells - 1e-7) {
            ++next;
        }
        const Milestone& before = *(next - 1);
        const double span = next->cells - before.cells;
        const double share =
            next->cells < cells + 1e-7 ? 1 : std::clamp((cells - before.cells) / span, 0.0, 1.0);
        ProfilePoint& point = profile.emplace_back(ProfilePoint{station});
        point.chainage = std::lerp(before.metres, next->metres, share);
        point.cost = next->cost < infinity ? std::lerp(before.cost, next->cost, share) : infinity;
    }
    return profile;
}

} // namespace corridor
