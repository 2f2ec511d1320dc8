#include "shared/option_groups.hpp"

#include "files/place_finder.hpp"

#include <fmt/core.h>

namespace corridor::tools {
namespace {

/// X,Y, or else what could be a file's name.
plan::Place parse_place(const std::string& word) {
    if (const auto point = to_point(word)) {
        return *point;
    }
    if (looks_like_point(word)) {
        throw UsageError(
            fmt::format("'{}' is not a point. Write X,Y: two numbers with decimal points", word));
    }
    return plan::Source(word);
}

double parse_level(std::string_view word) {
    return word.starts_with('-') ? -parse_distance(word.substr(1)) : parse_distance(word);
}

std::vector<plan::BendClass> parse_bend_classes(std::string_view word) {
    std::vector<plan::BendClass> classes;
    for (const BendCost cost = parse_bend_cost(word); const BendCost::Class& one : cost.classes()) {
        classes.push_back({one.up_to, one.cost});
    }
    return classes;
}

} // namespace

void declare_costs(CommandLine& line, plan::SiteInputs& files, plan::Pricing& pricing) {
    line.section("Cost raster");
    line.value(
            "band", files.band, "N", "The band to read, if there are several.",
            [](const std::string& word) { return static_cast<int>(parse_integer(word, 1, 65535)); })
        .alias("-b");
    line.list("nodata", files.nodata, "VALUE", "Another value that is impassable.",
              [](const std::string& word) {
                  // NaN is always impassable, but usual in scripts.
                  return lowercase(word) == "nan" ? infinity : parse_number(word);
              });
    line.input("corridor", files.corridor, "FILE", "Polygons or a mask that routes must stay in.");
    line.choice<Corners>(
        "corners", pricing.corners,
        "How many of the two cells beside a diagonal step must be passable (default one).",
        {{"none", Corners::none}, {"one", Corners::one}, {"both", Corners::both}});
    line.choice<StepCost>("step-cost", pricing.step_cost,
                          "A step costs its length in each cell times that cell (default), or just "
                          "the cell that it enters.",
                          {{"length", StepCost::length}, {"cell", StepCost::cell}});
}

void declare_crossing_lines(CommandLine& line, plan::SiteInputs& files) {
    line.input("crossing-lines", files.crossing_lines, "FILE",
               "Lines with a crossing_cost, a min_angle or an approach, as corridor-costraster "
               "writes them.");
}

void declare_dem(CommandLine& line, plan::Source& dem, std::optional<double>& unit,
                 const std::string& help) {
    line.input("dem", dem, "FILE", help);
    line.choice<double>("dem-unit", unit,
                        "The unit of its heights (default: what the file says, or else m).",
                        {{"m", 1}, {"ft", 0.3048}, {"us-ft", 1200.0 / 3937}});
}

void declare_ends(CommandLine& line, plan::Places& places) {
    line.section("Ends");
    line.value("from", places.from, "PLACE",
               "The start: X,Y, or a file of points, lines, polygons or cells, meaning the "
               "cheapest of them.",
               parse_place);
    line.value("to", places.to, "PLACE", "The end, likewise.", parse_place);
    declare_placing(line, places.placing);
}

void declare_placing(CommandLine& line, plan::Placing& placing) {
    line.value(
        "points-crs", placing.points_crs, "CRS",
        "The CRS of X,Y and of places that name none, if not the raster's; longitude comes first.",
        parse_crs);
    line.value("snap", placing.snap, "DISTANCE",
               "Move a place that is not on passable ground up to this far.", parse_distance);
}

void declare_via(CommandLine& line, std::vector<plan::Place>& via, std::vector<plan::Place>& pins) {
    line.list("via", via, "PLACE", "A place to pass; repeat it for several, in order.",
              parse_place);
    line.list("pin", pins, "FILE",
              "A layer of points, or X,Y, at which the route must have a vertex; may be repeated.",
              parse_place);
}

void declare_split_parts(CommandLine& line, plan::Placing& placing) {
    line.flag(
        "split-parts", placing.split_parts,
        "Each separate part of a feature, or patch of a raster's value, is a place of its own.");
}

void declare_id_field(CommandLine& line, plan::Placing& placing) {
    line.text("id-field", placing.id_field, "NAME",
              "The field that gives the places their ids (default: the feature ids).");
}

void declare_neighbours(CommandLine& line, std::optional<int>& neighbours, int most) {
    std::vector<std::pair<std::string, int>> counts;
    for (int count = 4; count <= most; count *= 2) {
        counts.emplace_back(std::to_string(count), count);
    }
    line.choice("neighbours", neighbours, "The directions that a step can take (default 8).",
                counts)
        .alias("--neighbors");
}

void declare_search(CommandLine& line, plan::Search& search) {
    declare_neighbours(line, search.neighbours);
    line.flag("straighten", search.straighten,
              "Search for an alignment: straight legs at any angle between few bends.");
    line.value("effort", search.effort, "FACTOR",
               "Scales the time spent on alignments and annealing (default 1).", parse_number);
}

void declare_ground_limits(CommandLine& line, plan::Design& design) {
    line.value("max-grade", design.max_grade, "PERCENT",
               "The steepest grade along the route, on --dem.", [](std::string_view word) {
                   return parse_number(word.substr(0, word.size() - (word.ends_with('%') ? 1 : 0)));
               });
    declare_row_width(line, design);
}

void declare_row_width(CommandLine& line, plan::Design& design) {
    line.value("row-width", design.row_width, "DISTANCE",
               "The right of way: a strip this wide must be clear of impassable cells.",
               parse_distance);
}

void declare_grade_table(CommandLine& line, plan::Design& design) {
    line.input(
        "grade-table", design.grade_table, "FILE",
        "A table of grade, factor and add: what a metre costs uphill and downhill, on --dem.");
}

void declare_facility(CommandLine& line, plan::Design& design, plan::SiteInputs& files) {
    line.section("Facility");
    line.input("facility", design.facility, "FILE",
               "A table of what is built, such as a road or an overhead line. It needs --dem.");
    line.input("footprint", files.footprint, "FILE",
               "A second cost raster, paid only where the facility touches the ground.");
    line.input("obstacles", files.obstacles, "FILE",
               "A raster of heights above the ground, such as trees, which wires must clear.");
    line.value("step", design.step, "DISTANCE",
               "From one station to the next (default: 5 to 20 m for a road, and otherwise 10 m).",
               parse_distance);
    line.value("from-level", design.from_level, "HEIGHT",
               "The level at the start (default: that of the ground).", parse_level);
    line.value("to-level", design.to_level, "HEIGHT", "The level at the end, likewise.",
               parse_level);
}

void declare_bend_cost(CommandLine& line, plan::Design& design) {
    line.value("bend-cost", design.bend_cost, "COST",
               "What a bend is worth; or classes by degrees, as in 5:300,15:700, beyond which none "
               "is allowed.",
               parse_bend_classes);
}

void declare_design(CommandLine& line, plan::Design& design, plan::SiteInputs& files) {
    declare_bend_cost(line, design);
    line.value("max-turn", design.max_turn, "DEGREES", "The sharpest deflection at a bend.",
               parse_number);
    line.value("min-leg", design.min_leg, "DISTANCE", "The shortest straight leg.", parse_distance);
    declare_ground_limits(line, design);
    line.value("min-radius", design.min_radius, "DISTANCE",
               "Each bend is a circular arc of at least this radius.", parse_distance);
    line.value("grade-cost", design.grade_cost, "COST",
               "Added to each metre at a grade of 10%; it grows with the square of the grade.",
               parse_number);
    declare_grade_table(line, design);
    line.value("from-bearing", design.from_bearing, "DEGREES",
               "The direction of the first leg, clockwise from grid north.", parse_number);
    line.value("to-bearing", design.to_bearing, "DEGREES",
               "The direction of travel on the last leg.", parse_number);
    declare_facility(line, design, files);
    line.value("min-tangent", design.min_tangent, "DISTANCE",
               "The shortest straight between two of its arcs.", parse_distance);
}

void declare_routing(CommandLine& line, plan::Search& search, plan::SiteInputs& files) {
    declare_costs(line, files, search.pricing);
    declare_crossing_lines(line, files);
    line.section("Shape");
    declare_search(line, search);
    line.flag(
        "exact-ends", search.exact_ends,
        "Start and end on the given points, and bend anywhere, not only at the centres of cells.");
    declare_dem(line, files.dem, files.dem_unit,
                "Heights, for --max-grade, --grade-cost, --grade-table and --facility.");
    declare_design(line, search.design, files);
}

void check_grade_options(const CommandLine& line, const plan::Pricing& pricing) {
    line.need({"max-grade", "grade-cost", "grade-table", "facility"}, line.has("dem"), "--dem");
    line.only_with({"dem-unit"}, "dem");
    line.need({"grade-table"}, pricing.step_cost != StepCost::cell, "--step-cost length");
}

void check_routing(const CommandLine& line, const plan::Search& search) {
    check_grade_options(line, search.pricing);
    line.only_with({"dem"}, line.has_any({"max-grade", "grade-cost", "grade-table", "facility"}),
                   "--max-grade, --grade-cost, --grade-table or --facility");
    line.need({"footprint", "obstacles", "min-tangent", "from-level", "to-level"},
              line.has("facility"), "--facility");
    line.only_with({"step"}, "facility");
    line.need({"facility"}, search.straighten, "--straighten");
    line.need({"min-radius", "exact-ends", "from-bearing", "to-bearing", "pin"}, search.straighten,
              "--straighten");
    own_options(search).check();
}

void declare_diversity(CommandLine& line, plan::Diversity& diversity) {
    line.value("separation", diversity.separation, "DISTANCE",
               "Routes overlap where they are this close (default: 1% of the distance between the "
               "ends, and at least two cells).",
               parse_distance);
    line.value("max-overlap", diversity.max_overlap, "SHARE",
               "The most of a route's length that may overlap another (default 0.5).", parse_share);
    line.value(
        "max-stretch", diversity.max_stretch, "RATIO",
        "The most that a route may cost over route 1: 1.2, or 20%.",
        [](const std::string& word) { return parse_share(word) + (word.ends_with('%') ? 1 : 0); });
}

void declare_seed(CommandLine& line, std::int64_t& seed, const std::string& help) {
    line.value("seed", seed, "N", help, [](const std::string& word) {
        return parse_integer(word, 0, std::numeric_limits<std::int64_t>::max());
    });
}

void declare_change_cost(CommandLine& line, std::optional<double>& cost) {
    line.value(
        "change-cost", cost, "COST",
        "What each metre that leaves the old line pays (default: that line's mean cost a metre).",
        parse_number);
}

void declare_bends(CommandLine& line, std::string& path) {
    line.output("bends", path, "The bends, as points with chainage and deflection.").in_result();
}

} // namespace corridor::tools
