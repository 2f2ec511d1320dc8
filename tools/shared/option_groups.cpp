#include "shared/option_groups.hpp"

#include "base/parse.hpp"

#include <fmt/format.h>

namespace corridor::tools {

PlaceSource parse_place(const std::string& word) {
    if (const auto point = to_point(word)) {
        return *point;
    }
    if (looks_like_point(word)) {
        throw UsageError(
            fmt::format("'{}' is not a point. Write X,Y: two numbers with decimal points", word));
    }
    return word;
}

void declare_costs(CommandLine& line, CostRequest& costs) {
    line.section("Cost raster");
    line.integer(costs.band, "The band to read, if there are several.", 1, 65535).alias("-b");
    line.list(costs.nodata, "VALUE", "Another value that is impassable.",
              [](const std::string& word) {
                  // NaN is always impassable, but usual in scripts.
                  return lowercase(word) == "nan" ? infinity : parse_number(word);
              });
    line.text(costs.corridor, "FILE", "Polygons or a mask that routes must stay in.");
    line.choice(costs.corners,
                "How many of the two cells beside a diagonal step must be passable (default one).",
                {{"none", Corners::none}, {"one", Corners::one}, {"both", Corners::both}});
    line.choice(costs.step_cost,
                "A step costs its length in each cell times that cell (default), or just the cell "
                "that it enters.",
                {{"length", StepCost::length}, {"cell", StepCost::cell}});
}

void declare_dem(CommandLine& line, DemRequest& dem, const std::string& help) {
    line.text(dem.path, "FILE", help);
    line.choice(dem.metres_per_unit,
                "The unit of its heights (default: what the file says, or else m).",
                {{"m", 1}, {"ft", 0.3048}, {"us-ft", 1200.0 / 3937}});
}

void declare_snap(CommandLine& line, EndsRequest& ends) {
    line.value(ends.snap, "DISTANCE", "Move a place that is not on passable ground up to this far.",
               parse_distance);
}

void declare_id_field(CommandLine& line, EndsRequest& ends) {
    line.text(ends.id_field, "NAME",
              "The field that gives the places their ids (default: the feature ids).");
}

void declare_ends(CommandLine& line, EndsRequest& ends) {
    line.section("Ends");
    line.value(ends.from, "PLACE",
               "The start: X,Y, or a file of points, lines, polygons or cells, meaning the "
               "cheapest of them.",
               parse_place);
    line.value(ends.to, "PLACE", "The end, likewise.", parse_place);
    line.value(ends.points_crs, "CRS",
               "The CRS of X,Y, if not the raster's; longitude comes first.", parse_crs);
    declare_snap(line, ends);
}

void declare_neighbours(CommandLine& line, Neighbours& neighbours, int most) {
    std::vector<std::pair<std::string, int>> counts;
    for (int count = 4; count <= most; count *= 2) {
        counts.emplace_back(std::to_string(count), count);
    }
    line.choice(neighbours, "The directions that a step can take (default 8).", counts)
        .alias("--neighbors");
}

void declare_crossing_lines(CommandLine& line, CostRequest& costs) {
    line.text(costs.crossing_lines, "FILE",
              "Lines with a crossing_cost, a min_angle or an approach, as corridor-costraster "
              "writes them.");
}

void declare_ground_limits(CommandLine& line, DesignRequest& design) {
    line.value(design.max_grade, "PERCENT", "The steepest grade along the route, on --dem.",
               [](std::string_view word) {
                   return parse_non_negative(
                       word.substr(0, word.size() - (word.ends_with('%') ? 1 : 0)));
               });
    line.value(design.row_width, "DISTANCE",
               "The right of way: a strip this wide must be clear of impassable cells.",
               parse_distance);
}

void declare_grade_table(CommandLine& line, DesignRequest& design) {
    line.text(
        design.grade_table, "FILE",
        "A table of grade, factor and add: what a metre costs uphill and downhill, on --dem.");
}

void declare_design(CommandLine& line, DesignRequest& design) {
    line.value(design.bend_cost, "COST",
               "What a bend is worth; or classes by degrees, as in 5:300,15:700, beyond which none "
               "is allowed.",
               parse_bend_cost);
    line.value(design.max_turn, "DEGREES", "The sharpest deflection at a bend.",
               [](const std::string& word) {
                   const double degrees = parse_non_negative(word);
                   if (degrees > 180) {
                       throw UsageError("'" + word + "' is not from 0 to 180");
                   }
                   return degrees;
               });
    line.value(design.min_leg, "DISTANCE", "The shortest straight leg.", parse_distance);
    declare_ground_limits(line, design);
    line.value(design.min_radius, "DISTANCE",
               "Each bend is a circular arc of at least this radius.", parse_distance);
    line.value(design.grade_cost, "COST",
               "Added to each metre at a grade of 10%; it grows with the square of the grade.",
               parse_non_negative);
    declare_grade_table(line, design);
}

void declare_seed(CommandLine& line, Parameter<std::int64_t>& seed, const std::string& help) {
    line.value(seed, "N", help, [](const std::string& word) {
        return parse_integer(word, 0, std::numeric_limits<std::int64_t>::max());
    });
}

void declare_via(CommandLine& line, Parameter<std::vector<PlaceSource>>& via) {
    line.list(via, "PLACE", "A place to pass; repeat it for several, in order.", parse_place);
}

void declare_search(CommandLine& line, ShapeRequest& shape) {
    declare_neighbours(line, shape.neighbours);
    line.flag(shape.straighten,
              "Search for an alignment: straight legs at any angle between few bends.");
    line.value(shape.effort, "FACTOR",
               "Scales the time spent on alignments and annealing (default 1).",
               [](const std::string& word) {
                   if (parse_positive(word) > most_effort) {
                       throw UsageError(
                           fmt::format("'{}' is above the limit, 10000, which takes hours", word));
                   }
                   return parse_positive(word);
               });
}

void declare_shape(CommandLine& line, ShapeRequest& shape) {
    line.section("Shape");
    declare_search(line, shape);
    declare_design(line, shape);
    declare_dem(line, shape.dem, "Heights, for --max-grade, --grade-cost and --grade-table.");
}

void declare_diversity(CommandLine& line, DiversityRequest& diversity) {
    line.value(diversity.separation, "DISTANCE",
               "Routes overlap where they are this close (default: 1% of the distance between the "
               "ends, and at least two cells).",
               parse_distance);
    line.value(diversity.max_overlap, "SHARE",
               "The most of a route's length that may overlap another (default 0.5).",
               [](const std::string& word) {
                   if (parse_share(word) > 1) {
                       throw UsageError(
                           fmt::format("'{}' is not from 0 to 1, or from 0% to 100%", word));
                   }
                   return parse_share(word);
               });
    line.value(diversity.max_stretch, "RATIO",
               "The most that a route may cost over route 1: 1.2, or 20%.",
               [](const std::string& word) {
                   const double ratio = parse_share(word) + (word.ends_with('%') ? 1 : 0);
                   if (ratio < 1) {
                       throw UsageError(fmt::format(
                           "'{}' is below 1. For a fifth over route 1, give 1.2 or 20%", word));
                   }
                   return ratio;
               });
}

void declare_shards(CommandLine& line, ShardRequest& shards, const std::string& items) {
    line.value(shards.shard, "I/N", fmt::format("Do only share I, from 1 to N, of the {}.", items),
               [](const std::string& word) {
                   const std::size_t slash = word.find('/');
                   if (slash == std::string::npos) {
                       throw UsageError(fmt::format("'{}' is not I/N, such as 1/4", word));
                   }
                   const std::int64_t count = parse_integer(word.substr(slash + 1), 1, 1'000'000);
                   return Shard{
                       static_cast<std::size_t>(parse_integer(word.substr(0, slash), 1, count)),
                       static_cast<std::size_t>(count)};
               });
    line.flag(shards.merge,
              "Join the shard files named after the cost raster, in place of doing the work.");
    line.operands(shards.files);
}

void declare_bends(CommandLine& line, FileName& bends) {
    line.text(bends, "FILE", "The bends, as points with chainage and deflection.");
}

} // namespace corridor::tools
