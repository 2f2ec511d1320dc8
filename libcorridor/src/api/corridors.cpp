#include "api/options.hpp"
#include "api/places.hpp"
#include "api/result.hpp"
#include "files/corridor_file.hpp"
#include "files/route_file.hpp"
#include "geos/buffer.hpp"
#include "grid/burn.hpp"
#include "io/output/driver.hpp"
#include "io/vector/outline.hpp"

#include <fmt/core.h>

namespace corridor {
namespace {

void add_mask(Findings& findings, const Grid& grid, const OnDemand<Region>& cells) {
    findings.add_raster("corridor", [grid, cells](const Context& context) {
        return plain_raster(*mask_of(cells.get(context), grid), CellType::mask, context);
    });
}

/// Polygons, with their CRS.
using Outline = std::pair<Shape, std::string>;

VectorReader centre_lines(const plan::Source& routes, const Context& context) {
    return {context,
            {.path = path_of(routes, "routes"), .usual_layer = "routes", .straight_legs = true}};
}

/// The strip alone, on cells that are too small to see.
std::shared_ptr<const Study> picture_of_strip(const Outline& outline, const Context& context) {
    constexpr double cells_across = 1200;
    constexpr int margin = 40;
    const Box box = bounds_of(outline.first);
    const Point span = box.greatest - box.least;
    const double side = std::max(span.x, span.y) / cells_across;
    const Grid grid = georeferenced_grid(
        index_of(span.x / side) + 2 * margin, index_of(span.y / side) + 2 * margin,
        {box.least.x - margin * side, side, 0, box.greatest.y + margin * side, 0, -side},
        outline.second, context, "");
    Shape pixels = outline.first;
    for_each_vertex(pixels, [&](Point& vertex) { vertex = grid.to_pixel(vertex); });
    const auto inside = std::make_shared<Region>(burnt_region([&](const SpanSink& sink) {
        for (const Polygon& polygon : pixels.polygons) {
            burn_interior(polygon, grid.window(), sink);
        }
    }));
    return picture_of(std::make_shared<CachedRaster>(mask_of(*inside, grid), inside), nullptr, "");
}

void add_strip(Findings& findings, const plan::Source& routes, const plan::StripOptions& options,
               const Context& call) {
    Range{Range::tiny, any_distance.most, "a distance above 0"}.check("width", options.width);
    required_path(routes, "routes");
    const double reach = options.width / 2;
    const bool has_grid = !options.like.empty();
    const Grid grid = has_grid ? read_grid(call, path_of(options.like, "like")) : Grid();
    // Read under the call's own context, the routes count among the result's inputs.
    const OnDemand<Outline> outline([routes, reach, grid, &call](const Context&) {
        VectorReader reader = centre_lines(routes, call);
        const std::string crs = grid.crs().empty() ? reader.crs() : grid.crs();
        return Outline{buffer_layer(reader, reach, crs, call), crs};
    });
    const OnDemand<Region> cells([routes, reach, grid, &call](const Context&) {
        VectorReader reader = centre_lines(routes, call);
        return cells_near(reader, reach, grid);
    });
    findings.files.emplace_back("output", [=](Output& output) {
        if (!wants_raster(output)) {
            const auto& [shape, crs] = outline.get(output.context());
            write_layers(output, crs, {corridor_layer(shape)});
        } else if (has_grid) {
            write_raster(output, *mask_of(cells.get(output.context()), grid), CellType::mask);
        } else {
            throw UsageError("a mask needs a grid. Give --like RASTER, or write a .gpkg.");
        }
    });
    findings.add_layer("corridor", [outline](const Context& context) {
        return plain_layer(corridor_layer(outline.get(context).first), outline.get(context).second);
    });
    if (has_grid) {
        add_mask(findings, grid, cells);
    } else {
        findings.input_layers = {"corridor"};
    }
    findings.picture = [outline](const Context& context) {
        return picture_of_strip(outline.get(context), context);
    };
}

void add_cost_corridor(Findings& findings, const Grid& grid, const Region& found) {
    const OnDemand<Region> cells([found](const Context&) { return found; });
    findings.files.emplace_back("output", [grid, cells](Output& output) {
        const Region& region = cells.get(output.context());
        if (wants_raster(output)) {
            write_raster(output, *mask_of(region, grid), CellType::mask);
        } else {
            write_layers(output, grid.crs(),
                         {corridor_layer(outline_of(region, grid, output.name()))});
        }
    });
    findings.add_layer("corridor", [grid, cells](const Context& context) {
        return plain_layer(corridor_layer(outline_of(cells.get(context), grid, "the corridor")),
                           grid.crs());
    });
    add_mask(findings, grid, cells);
    findings.picture = [cells, open = findings.site](const Context& context) {
        const plan::Site site = open(context);
        const Site& own = site.contents().site;
        return keeping(
            site, picture_of(std::make_shared<CachedRaster>(
                                 own.costs->source(), std::make_shared<Region>(cells.get(context))),
                             own.heights));
    };
}

} // namespace

plan::Result plan::strip(const Source& routes, const StripOptions& options,
                         const Control& control) {
    return result_of(nullptr, control, [&](Findings& findings, const Context& context) {
        add_strip(findings, routes, options, context);
    });
}

plan::Result plan::cost_corridor(const Site& site, const Source& routes, const Places& places,
                                 const CorridorOptions& options, const Control& control) {
    return result_of(&site, control, [&](Findings& findings, const Context& context) {
        refuse_vias(places, "a cost corridor");
        if (routes.empty() ? !places.from || !places.to : places.from || places.to) {
            throw UsageError("give routes, or else --from and --to.");
        }
        const auto& open = site.contents().priced();
        auto own = own_options(options);
        read_tables(options.search.design, own.search.design, context);
        const Objective objective = objective_for(open, own.search, Goal::totals);
        const RouteSet held = routes.empty()
                                  ? RouteSet()
                                  : read_route_set(context, path_of(routes, "routes"), open.grid());
        const auto stops = find_places(places, objective, context);
        const auto ends =
            stops.empty()
                ? finder_for(places.placing, objective, context).ends_of(held.routes, held.name)
                : std::array{stops[0].cells, stops[1].cells};
        const CostCorridor found = plan_corridor(open, ends, held, own, context, stops);
        context.inform(fmt::format("{} cells lie on routes within {} of the optimum, {:.12g}",
                                   found.cells.size(), own.margin.text(), found.optimum));
        add_cost_corridor(findings, open.grid(), found.cells);
    });
}

} // namespace corridor
