#include "support/draw.hpp"

#include "io/gdal/crs.hpp"
#include "plane/capsule.hpp"

#include <fmt/format.h>

namespace corridor::testing {
namespace {

template <typename Value> Value one_of(Random& random, std::initializer_list<Value> values) {
    return values.begin()[random.below(values.size())];
}

Grid random_grid(Random& random) {
    const bool several_tiles = random.chance(0.15);
    const int columns = several_tiles ? 33 + random.below(38) : 3 + random.below(14);
    const int rows = several_tiles ? 5 + random.below(35) : 1 + random.below(14);
    if (random.chance(0.12)) {
        static const std::string degrees = parse_crs("EPSG:4326");
        return georeferenced_grid(columns, rows, {10, 0x1p-12, 0, 60, 0, -0x1p-13}, degrees,
                                  Context(), "");
    }
    return {columns, rows, {1000, 10, 0, 5000, 0, random.chance(0.3) ? -14.0 : -10.0}};
}

std::vector<double> random_costs(const Grid& grid, Random& random) {
    const int kind = random.below(4);
    const double zeros = random.chance(0.2) ? random.share() : 0;
    const double barriers = random.chance(0.6) ? random.between(0, 0.2) : 0;
    const double huge = random.chance(0.08) ? random.between(0, 0.3) : 0;
    const bool dead_ends = random.chance(0.12);
    std::vector<double> costs;
    for_each_cell(grid.window(), [&](Cell cell) {
        const std::array kinds{1.0, 1.0 + random.below(9), random.between(1, 9),
                               1.0 + (cell.x / 4 + cell.y / 3) % 3};
        const double cost = random.chance(zeros) ? 0 : random.chance(huge) ? 1e18 : kinds.at(kind);
        const bool wall = dead_ends && cell.x % 2 == 1 && cell.y > 1;
        costs.push_back(wall || random.chance(barriers) ? infinity : cost);
    });
    costs.front() = 1;
    return costs;
}

Path random_place(const Draw& draw, Random& random, bool one_cell) {
    Path cells{draw.land.random_open_cell(random)};
    const int kind = one_cell ? 0 : random.below(6);
    if (kind == 4) {
        cells.push_back(draw.land.random_open_cell(random));
    } else if (kind == 5) {
        for_each_cell(Window::of(cells[0])
                          .grown({random.below(3), random.below(6)})
                          .clipped(draw.land.grid.window()),
                      [&](Cell cell) { cells.push_back(cell); });
    }
    return cells;
}

RouteSettings random_settings(Random& random) {
    RouteSettings settings{{static_cast<Corners>(random.below(3)),
                            random.chance(0.1) ? StepCost::cell : StepCost::length},
                           one_of(random, {4, 8, 8, 8, 16, 32})};
    const double often = one_of(random, {0.0, 0.15, 0.3, 0.5});
    const auto sometimes = [&](double& option, std::initializer_list<double> values) {
        option = random.chance(often) ? one_of(random, values) : option;
    };
    sometimes(settings.design.max_turn, {0, 20, 46, 60, 91, 136});
    sometimes(settings.design.min_leg, {12, 25, 47});
    sometimes(settings.design.max_grade, {7, 12, 20});
    sometimes(settings.design.row_width, {6, 13, 27});
    sometimes(settings.design.grade_cost, {0.5, 4});
    if (random.chance(often)) {
        settings.design.bend_cost = one_of(random, {0.0, 0.1, 12.0, 200.0});
    }
    settings.straighten = random.chance(0.3);
    if (settings.straighten) {
        settings.effort = one_of(random, {0.02, 0.1, 0.3, 1.0});
        if (random.chance(0.4)) {
            settings.design.bend_cost = one_of(random, {0.0, 3.0, 40.0});
        }
    }
    return settings;
}

} // namespace

Draw random_draw(Random& random) {
    const Grid grid = random_grid(random);
    Draw draw{{grid, random_costs(grid, random)}};
    const double voids = random.chance(0.2) ? 0.03 : 0;
    const Point slope{random.between(-1, 1), random.between(-1, 1)};
    for_each_cell(grid.window(), [&](Cell cell) {
        draw.heights.push_back(random.chance(voids)
                                   ? infinity
                                   : 100 + dot(slope, as_point(cell)) + 2 * std::sin(cell.x / 3.0) +
                                         random.share() / 2);
        draw.other_costs.push_back(random.between(1, 5));
    });

    using enum Task;
    draw.task = one_of(random, {one_route, one_route, one_route, one_route, one_route, one_route,
                                one_route, penalty, gateway, tradeoff, pairs, guided, paper,
                                fewest_steps, cost_corridor});
    draw.settings = random_settings(random);
    if (draw.task == fewest_steps || draw.task == cost_corridor ||
        (draw.task == paper && random.chance(0.8))) {
        const int most = draw.task == cost_corridor ? 32 : 8;
        draw.settings = {.pricing = draw.settings.pricing,
                         .neighbours = std::min(draw.settings.neighbours, most),
                         .straighten = draw.task == paper && draw.settings.straighten};
        if (draw.settings.neighbours > 8) {
            draw.settings.pricing.step_cost = StepCost::length;
        }
    }
    const bool takes_vias = draw.task <= paper && draw.task != pairs;
    const int vias = takes_vias ? one_of(random, {0, 0, 0, 1, 1, 2}) : 0;
    for (int stop = 0; stop < vias + 2; ++stop) {
        draw.stops.push_back(random_place(draw, random, draw.task == pairs));
    }
    if (random.chance(0.25)) {
        const double holes = random.between(0, 0.25);
        for_each_cell(grid.window(), [&](Cell) { draw.corridor.push_back(!random.chance(holes)); });
        for (const Path& stop : draw.stops) {
            draw.corridor[grid.window().offset(stop[0])] = true;
        }
    }
    if (draw.task <= pairs && random.chance(0.15)) {
        draw.max_cost = random.between(0, 60) * (grid.columns() + grid.rows());
    }
    draw.max_stretch = random.chance(0.25) ? random.between(1, 1.5) : infinity;
    draw.separation = one_of(random, {4.0, 12.0, 22.0});
    draw.within = one_of(random, {0.0, 0.05, 0.3});
    draw.threads = 1 + random.below(2);
    return draw;
}

std::vector<CrossingLine> random_lines(const Grid& grid, bool touch_centres, Random& random) {
    const auto any_place = [&] {
        const Point place{random.between(-1, grid.columns() + 1),
                          random.between(-1, grid.rows() + 1)};
        return !touch_centres       ? place
               : random.chance(0.8) ? centre_of(cell_at(place))
                                    : as_point(cell_at(place));
    };
    std::vector<CrossingLine> lines;
    for (int count = 1 + random.below(6); count > 0; --count) {
        CrossingLine line{{touch_centres && !lines.empty() && random.chance(0.3)
                               ? lines.back().line.back()
                               : any_place()},
                          random.chance(0.5) ? "road" : "river",
                          "",
                          one_of(random, {0.0, 8.0, 45.0, 300.0}),
                          one_of(random, {0.0, 0.0, 0.0, 30.0, 50.0, 80.0})};
        for (int vertices = 1 + random.below(3); vertices > 0; --vertices) {
            const Point way =
                as_point({random.below(3) - 1, random.below(3) - 1}) * (1 + random.below(8));
            line.line.push_back(touch_centres && random.chance(0.6) ? line.line.back() + way
                                                                    : any_place());
        }
        if (line.line.size() > 2 && random.chance(0.2)) {
            line.line.push_back(line.line.front());
        }
        lines.push_back(line);
        if (touch_centres && random.chance(0.25)) {
            std::reverse(line.line.begin(), line.line.end());
            lines.push_back(line);
        }
    }
    return lines;
}

/// Whether a line stops just short of another, or of the raster's edge. The tools close such a gap,
/// and the plain searches do not.
static bool has_small_gap(const std::vector<CrossingLine>& lines, const Grid& grid) {
    constexpr double widest_gap = 0.25; // cells
    const auto stops_short = [&](Point end) {
        if (!grid.window().contains(cell_at(end))) {
            return false;
        }
        bool is_short = !grid.window().grown({-1, -1}).contains(cell_at(end));
        for (const CrossingLine& other : lines) {
            for (std::size_t at = 1; at < other.line.size(); ++at) {
                const Point from = other.line[at - 1];
                const Point to = other.line[at];
                is_short = is_short || (from != end && to != end &&
                                        distance_to_segment(end - from, to - from) <= widest_gap);
            }
        }
        return is_short;
    };
    return std::ranges::any_of(lines, [&](const CrossingLine& line) {
        return stops_short(line.line.front()) || stops_short(line.line.back());
    });
}

void add_engineering(Draw& draw, Random random) {
    RouteSettings& settings = draw.settings;
    if (Random own(Random(random).next()); draw.task == Task::guided && own.chance(0.6)) {
        draw.fallback = own.between(0.45, 2.5) * draw.land.grid.cell_size();
    }
    if (draw.task == Task::fewest_steps || (draw.task == Task::paper && random.chance(0.8))) {
        return;
    }
    if (random.chance(0.35)) {
        draw.lines_touch_centres = random.chance(0.4);
        do {
            draw.lines = random_lines(draw.land.grid, draw.lines_touch_centres, random);
        } while (!draw.lines_touch_centres && has_small_gap(draw.lines, draw.land.grid));
        for (CrossingLine& line : draw.lines) {
            line.approach =
                random.chance(settings.straighten ? 0.3 : 0.01) ? one_of(random, {7.0, 18.0}) : 0;
        }
    }
    if (draw.task != Task::cost_corridor && random.chance(0.15)) {
        settings.design.bend_cost = parse_bend_cost(one_of(
            random, {"10:2,50:20,100:70", "47:0,180:35", "30:15,95:4", "25:1,60:9,140:60,180:61"}));
    }
    if (draw.task != Task::cost_corridor && random.chance(settings.straighten ? 0.25 : 0.005)) {
        settings.design.min_radius = one_of(random, {2.0, 9.0, 25.0});
    }
    if (random.chance(0.2)) {
        settings.design.grade_table = parse_grade_table(
            one_of(random, {"-900:1:9,-7.1234:1:0,-7.1234:1:2,900:1:80",
                            "-41.37:0.3:0,3.1415:1:0.5,23.71:4:0", "-900:2:0,900:0:1"}));
    }
}

void add_anchors(Draw& draw, Random random) {
    RouteSettings& settings = draw.settings;
    draw.has_settings_file = random.chance(0.3);
    if (!settings.straighten || draw.task == Task::paper || random.chance(0.5)) {
        return;
    }
    const auto inside = [&](Cell cell) {
        return as_point(cell) + Point{random.between(0.02, 0.98), random.between(0.02, 0.98)};
    };
    const Cell start = draw.stops.front().front();
    const Cell end = draw.stops.back().front();
    if (start == end) {
        return;
    }
    draw.stops.front() = {start};
    draw.stops.back() = {end};
    settings.exact_ends = random.chance(0.7);
    if (settings.exact_ends) {
        draw.exact_ends = {inside(start), inside(end)};
    }
    // Roughly the way to the end, or few would have a route.
    const double direct = draw.land.grid.bearing_of(as_point(end - start), start.y);
    for (std::optional<double>* bearing :
         {&settings.design.from_bearing, &settings.design.to_bearing}) {
        if (random.chance(0.4)) {
            *bearing = std::fmod(std::round(direct + random.between(-70, 70)) + 360, 360);
        }
    }
    if (const Cell cell = draw.land.random_open_cell(random); draw.task != Task::pairs &&
                                                              draw.is_open(cell) && cell != start &&
                                                              cell != end && random.chance(0.4)) {
        settings.design.pins = {inside(cell)};
    }
}

Draw road_draw(int seed) {
    Random random(seed);
    Draw draw = random_draw(random);
    RouteSettings& settings = draw.settings;
    Design& design = settings.design;
    draw.task = draw.task == Task::pairs || draw.task == Task::guided || draw.task == Task::penalty
                    ? draw.task
                    : Task::one_route;
    settings.straighten = true;
    settings.pricing.step_cost = StepCost::length;
    settings.effort = 0.02;
    add_engineering(draw, Random(seed, 1));
    add_anchors(draw, Random(seed, 2));
    design.max_grade = infinity;
    design.grade_cost = 0;
    design.grade_table.reset();
    std::string figures = one_of(random, {"road width:3 max_grade:14 k_crest:1 k_sag:1.5",
                                          "road width:5 max_grade:8 k_crest:0 k_sag:0",
                                          "road width:1 max_grade:25 k_crest:3 k_sag:2"});
    figures += " cut_slope:1 fill_slope:1.5 cut_cost:0.4 fill_cost:0.3";
    for (const char* more : {" max_cut:1.5 max_fill:1", " pavement_depth:0.3", " wall_cost:1",
                             " borrow_cost:0.5 waste_cost:0.2 haul_cost:3 fill_factor:0.8",
                             " bridge_cost:6 pier_cost:1 abutment_cost:10",
                             " tunnel_cost:9 portal_cost:10 min_cover:1.2"}) {
        figures += random.chance(0.5) ? more : "";
    }
    design.facility = parse_facility(figures);
    design.min_tangent = random.chance(0.3) ? 6 : 0;
    design.step = random.chance(0.3) ? std::optional(3.0) : std::nullopt;
    if (const double height = draw.heights[draw.land.grid.window().offset(draw.stops[0][0])];
        random.chance(0.15) && height < infinity) {
        design.from_level = std::round(height);
    }
    for (CrossingLine& line : draw.lines) {
        line.clearance = random.chance(0.3) ? 0.8 : 0;
    }
    for (std::size_t cells = random.chance(0.3) ? draw.heights.size() : 0; cells > 0; --cells) {
        draw.footprint.push_back(random.chance(0.07) ? infinity : random.below(3));
    }
    return draw;
}

Draw overhead_draw(int seed) {
    Draw draw = road_draw(seed);
    Random random(seed, 4);
    Design& design = draw.settings.design;
    design.min_radius = design.min_tangent = 0;
    design.from_level.reset();
    std::string figures = "overhead hot_catenary:60 clearance:1.5";
    for (const char* more : {" cold_catenary:150", " min_span:4", " max_section:70"}) {
        figures += random.chance(0.5) ? more : "";
    }
    figures += one_of(
        random, {" S4/suspension/4/0/40/10 S7/suspension/7/0/40/16", " S6/suspension/6/8/30/10"});
    figures +=
        one_of(random, {" A/tension/6/40/45/25 B/tension/9/120/60/50", " A/tension/7/75/50/30"});
    design.facility = parse_facility(figures + " T/terminal/7/0/45/40");
    design.step = one_of(random, {2.0, 3.0, 10.0});
    for (CrossingLine& line : draw.lines) {
        line.clearance = random.chance(0.3) ? 4 : 0;
    }
    for (std::size_t cells = random.chance(0.3) ? draw.heights.size() : 0; cells > 0; --cells) {
        draw.obstacles.push_back(random.chance(0.1) ? random.between(0, 4) : infinity);
    }
    return draw;
}

Draw pipeline_draw(int seed) {
    Draw draw = road_draw(seed);
    Random random(seed, 5);
    Design& design = draw.settings.design;
    design.from_level.reset();
    if (random.chance(0.6)) {
        design.min_radius = design.min_tangent = 0;
    }
    std::string figures = "pipeline";
    if (random.chance(0.7)) {
        figures += " bore:0.1 roughness_mm:0.1 flow:0.015 density:1000 viscosity_cst:1 "
                   "max_pressure:0.5 inlet_pressure:0.1 station_cost:40 power_cost:20";
        figures += random.chance(0.7) ? " reducer_cost:15" : "";
    }
    if (random.chance(0.7)) {
        figures +=
            one_of(random, {" drill_cost:2 drill_setup:5 drill_min_length:8 drill_max_length:45",
                            " drill_cost:4"});
    }
    figures +=
        one_of(random, {"", " side_slope_cost:0.5", " side_slope_cost:0.1 max_side_slope:15"});
    design.facility = parse_facility(figures);
    design.step = one_of(random, {2.0, 3.0, 10.0});
    return draw;
}

std::pair<Draw, std::string> relaxed(Draw draw, Random& random) {
    Design& design = draw.settings.design;
    const Design before = design;
    while (true) {
        const bool wholly = random.chance(0.4);
        if (!draw.lines.empty() && random.chance(0.3)) {
            CrossingLine& line = draw.lines[random.below(draw.lines.size())];
            line.min_angle *= wholly ? 0 : 0.6;
            line.approach *= wholly ? 0 : 0.6;
            return {draw, "line"};
        }
        switch (random.below(7)) {
        case 0:
            design.max_turn = wholly ? 180 : std::min(design.max_turn + 30, 180.0);
            break;
        case 1:
            design.min_leg *= wholly ? 0 : 0.6;
            break;
        case 2:
            design.max_grade *= 1.7;
            break;
        case 3:
            design.row_width *= wholly ? 0 : 0.6;
            break;
        case 4:
            if (draw.max_cost < infinity) {
                draw.max_cost *= 2;
                return {draw, "cap"};
            }
            break;
        case 5:
            for (auto&& inside : draw.corridor) {
                inside = inside || random.chance(0.5);
            }
            if (!draw.corridor.empty()) {
                return {draw, "corridor"};
            }
            break;
        default:
            draw.stops[random.below(draw.stops.size())].push_back(
                draw.land.random_open_cell(random));
            return {draw, "place"};
        }
        if (design != before) {
            return {draw, design.row_width != before.row_width ? "width" : "limit"};
        }
    }
}

std::string describe(const Draw& draw) {
    const RouteSettings& settings = draw.settings;
    const Design& design = settings.design;
    std::string stops;
    for (const Path& stop : draw.stops) {
        stops += fmt::format(" {},{}+{}", stop[0].x, stop[0].y, stop.size() - 1);
    }
    return fmt::format(
        "task {}, {} x {}{}, stops{}, {} neighbours, corners {}, step cost {}, turn {}, leg {}, "
        "grade {}, width {}, "
        "grade cost {}, bend cost {}, straighten {}, effort {}, corridor {}, cap {:.6g}, stretch "
        "{:.4g}, radius {}, fallback {:.4g}, table {}, {} lines{}, exact ends {}, bearings {} {}, "
        "{} pins, {}",
        static_cast<int>(draw.task), draw.land.grid.columns(), draw.land.grid.rows(),
        draw.land.grid.has_one_scale() ? "" : " in degrees", stops, settings.neighbours,
        static_cast<int>(settings.pricing.corners), static_cast<int>(settings.pricing.step_cost),
        design.max_turn, design.min_leg, design.max_grade, design.row_width,
        settings.design.grade_cost,
        settings.design.bend_cost ? text_of(*settings.design.bend_cost) : "none",
        settings.straighten, settings.effort, !draw.corridor.empty(), draw.max_cost,
        draw.max_stretch, design.min_radius, draw.fallback,
        settings.design.grade_table ? text_of(*settings.design.grade_table) : "none",
        draw.lines.size(), draw.lines_touch_centres ? " through centres" : "", settings.exact_ends,
        design.from_bearing.value_or(-1), design.to_bearing.value_or(-1), design.pins.size(),
        design.facility ? text_of(*design.facility) : "no facility");
}

} // namespace corridor::testing
