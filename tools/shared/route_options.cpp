#include "shared/route_options.hpp"

#include "base/parse.hpp"
#include "files/bend_layer.hpp"
#include "files/route_file.hpp"
#include "io/output/driver.hpp"
#include "shared/limit_options.hpp"

#include <fmt/core.h>

namespace corridor::tools {

std::string parse_place(const std::string& word) {
    if (!to_point(word) && looks_like_point(word)) {
        throw UsageError(
            fmt::format("'{}' is not a point. Write X,Y: two numbers with decimal points", word));
    }
    return word;
}

void EndOptions::declare(CommandLine& line) {
    line.section("Ends");
    line.value(
        "from", "PLACE",
        "The start: X,Y, or a file of points, lines or polygons, meaning the cheapest of them.",
        from, parse_place);
    line.value("to", "PLACE", "The end, likewise.", to, parse_place);
    line.value("points-crs", "CRS", "The CRS of X,Y, if not the raster's; longitude comes first.",
               points_crs, parse_crs);
    line.value("snap", "DISTANCE", "Move a place that is not on passable ground up to this far.",
               snap, parse_distance);
}

PlaceFinder EndOptions::finder(const Context& context, const CachedRaster& surface) const {
    return {context, surface, points_crs, snap};
}

std::vector<Region> EndOptions::find(const Context& context, const CachedRaster& surface) const {
    const PlaceFinder places = finder(context, surface);
    return {places.find(from, "--from").cells, places.find(to, "--to").cells};
}

void declare_neighbours(CommandLine& line, int& neighbours, int most) {
    std::vector<std::pair<std::string, int>> counts;
    for (int count = 4; count <= most; count *= 2) {
        counts.emplace_back(std::to_string(count), count);
    }
    line.choice("neighbours", "The directions that a step can take (default 8).", neighbours,
                counts)
        .alias("--neighbors");
}

void BuildOptions::declare(CommandLine& line) {
    line.section("Shape");
    declare_neighbours(line, settings.neighbours);
    line.flag("straighten", "Make straight legs at any angle between few bends.",
              settings.straighten);
    line.value("bend-cost", "COST", "What a bend is worth, in units of cost.", settings.bend_cost,
               parse_non_negative);
    declare_limits(line, settings.limits);
    line.value("grade-cost", "COST",
               "Added to each metre at a grade of 10%; it grows with the square of the grade.",
               settings.grade_cost, parse_non_negative);
    dem.declare(line, "Heights, for --max-grade and --grade-cost.");
}

void BuildOptions::check(const CommandLine& line) const {
    line.only_with({"max-grade", "grade-cost", "dem-unit"}, line.given("dem"), "--dem");
    line.only_with({"dem"}, line.given("max-grade") || line.given("grade-cost"),
                   "--max-grade or --grade-cost");
}

Objective BuildOptions::open(const Context& context, const SurfaceOptions& costs) const {
    if (costs.pricing.step_cost == StepCost::cell &&
        (settings.neighbours > 8 || settings.straighten)) {
        throw UsageError(fmt::format(
            "--step-cost cell prices steps between touching cells, and cannot be combined with {}.",
            settings.straighten ? "--straighten" : "--neighbours above 8"));
    }
    CachedRasterPtr surface = costs.open(context);
    RouteSettings chosen = settings;
    chosen.pricing = costs.pricing;
    chosen.heights = dem.open(context, surface->grid());
    return {std::move(surface), std::move(chosen)};
}

void declare_diversity(CommandLine& line, Diversity& diversity) {
    line.value("separation", "DISTANCE",
               "Routes overlap where they are this close (default: 1% of the distance between the "
               "ends, and at least two cells).",
               diversity.separation, parse_distance);
    line.value("max-overlap", "SHARE",
               "The most of a route's length that may overlap another (default 0.5).",
               diversity.max_overlap, [](const std::string& word) {
                   if (parse_share(word) > 1) {
                       throw UsageError(
                           fmt::format("'{}' is not from 0 to 1, or from 0% to 100%", word));
                   }
                   return parse_share(word);
               });
    line.value("max-stretch", "RATIO",
               "The most that a route may cost over the optimum: 1.2, or 20%.",
               diversity.max_stretch, [](const std::string& word) {
                   const double ratio = parse_share(word) + (word.ends_with('%') ? 1 : 0);
                   if (ratio < 1) {
                       throw UsageError(fmt::format(
                           "'{}' is below 1. For a fifth over the optimum, give 1.2 or 20%", word));
                   }
                   return ratio;
               });
}

void ShardOptions::declare(CommandLine& line, const std::string& items) {
    line.add("shard", "I/N", fmt::format("Do only share I, from 1 to N, of the {}.", items),
             [this](const std::string& word) {
                 const std::size_t slash = word.find('/');
                 if (slash == std::string::npos) {
                     throw UsageError(fmt::format("'{}' is not I/N, such as 1/4", word));
                 }
                 const std::int64_t count = parse_integer(word.substr(slash + 1), 1, 1'000'000);
                 shard = {static_cast<std::size_t>(parse_integer(word.substr(0, slash), 1, count)),
                          static_cast<std::size_t>(count)};
             });
    line.flag("merge",
              "Join the shard files named after the cost raster, in place of doing the work.",
              merge);
    line.operands(files);
}

void ShardOptions::check(const CommandLine& line) const {
    line.exclude("merge", {"shard"});
    if (merge && files.empty()) {
        throw UsageError("--merge needs the shard files, named after the cost raster.");
    }
    if (!merge && !files.empty()) {
        refuse_operand(files.front());
    }
}

RouteOutput::RouteOutput(Invocation& invocation, const std::string& bends)
    : m_routes(invocation.main_output()), m_bends(invocation.extra_output(bends)) {
    for (const Output* output : {&m_routes, m_bends}) {
        if (output != nullptr) {
            choose_driver(*output, DataKind::vector);
        }
    }
}

void RouteOutput::write(const std::vector<Route>& routes, const Objective& objective,
                        Metadata metadata, const std::vector<Layer>& more_layers) const {
    const Grid& grid = objective.grid();
    metadata.merge(pricing_metadata(objective.settings().pricing));
    std::vector<Layer> layers{routes_layer(routes, grid)};
    layers.insert(layers.end(), more_layers.begin(), more_layers.end());
    write_layers(m_routes, grid.crs(), layers, metadata);
    if (m_bends != nullptr) {
        write_layers(*m_bends, grid.crs(), {bend_layer(routes, grid)});
    }
    constexpr std::size_t most_listed = 10;
    for (std::size_t index = 0; index < routes.size() && routes.size() <= most_listed; ++index) {
        const Route& route = routes[index];
        const double extra = route.stretch.value_or(1) - 1;
        m_routes.context().inform(
            fmt::format("route {}: cost {:.12g}{}, length {:.0f} m", index + 1, route.price.cost,
                        std::abs(extra) > 1e-9 ? fmt::format(" ({:+.2f}%)", 100 * extra) : "",
                        route.price.length));
    }
    if (routes.size() > most_listed) {
        m_routes.context().inform(fmt::format("{} routes, costing from {:.12g} to {:.12g}",
                                              routes.size(), routes.front().price.cost,
                                              routes.back().price.cost));
    }
}

} // namespace corridor::tools
