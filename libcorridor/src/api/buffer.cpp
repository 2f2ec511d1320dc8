#include "api/buffer.hpp"

#include "api/outputs.hpp"
#include "files/corridor_file.hpp"
#include "files/design_record.hpp"
#include "files/route_file.hpp"
#include "geos/buffer.hpp"
#include "io/output/driver.hpp"
#include "routing/cost_corridor.hpp"
#include "routing/router.hpp"

#include <fmt/format.h>

namespace corridor {
namespace {

VectorRequest routes_of(const BufferRequest& request) {
    return {.path = request.routes[0], .usual_layer = "routes", .straight_legs = true};
}

void write_strip(const BufferRequest& request, Output& output, const Context& context) {
    VectorReader reader(context, routes_of(request));
    const std::string like = request.like ? read_grid(context, *request.like).crs() : "";
    const std::string crs = like.empty() ? reader.crs() : like;
    write_corridor(output, crs, {buffer_layer(reader, *request.width / 2, crs)});
}

void write_mask(const BufferRequest& request, Output& output, const Context& context) {
    if (!request.like) {
        throw UsageError("a mask needs a grid. Give --like RASTER, or write a .gpkg.");
    }
    const Grid grid = read_grid(context, *request.like);
    VectorReader reader(context, routes_of(request));
    write_corridor(output, grid, cells_near(reader, *request.width / 2, grid));
}

BufferResult write_cost_corridor(const BufferRequest& request, Output& output,
                                 const Context& context) {
    const Costs costs = request.costs.open(context);
    const CachedRasterPtr& surface = costs.surface;
    CrossingRules crossings = request.costs.read_crossings(context, costs);
    crossings.approach = 0; // which only narrows the choice of routes
    const Objective objective(surface, {.pricing = request.costs.pricing(),
                                        .neighbours = *request.neighbours,
                                        .heights = request.dem.open(context, surface->grid()),
                                        .crossings = crossings,
                                        .grade_table = request.design.over(context).grade_table});
    std::vector<Route> routes;
    std::vector<Region> ends;
    if (request.routes.empty()) {
        ends = cells_of(request.ends.find(context, objective));
    } else {
        routes = read_routes(context, request.routes[0], objective.grid());
        if (!request.design.grade_table && stated_design(context, request.routes[0]).grade_table) {
            context.warn(fmt::format("{} was found with --grade-table, and this corridor is made "
                                     "without. Give that, and --dem.",
                                     display_name(request.routes[0])));
        }
        ends = request.ends.finder(context, objective)
                   .ends_of(routes, display_name(request.routes[0]));
    }
    const double optimum = objective.legs(required_route(objective, ends, infinity, context).path);
    const double ceiling = optimum * (1 + *request.within) + *request.within_cost;
    std::erase_if(routes, [&](const Route& route) {
        const Price price =
            price_line(objective.surface(), route.line, objective.settings().pricing);
        const std::string name =
            fmt::format("{}: route {}", display_name(request.routes[0]), route.id);
        double total = 0;
        for (std::size_t at = 1; at < route.line.size() && !price.obstacle; ++at) {
            total += objective.leg(Leg{route.line[at - 1], route.line[at]});
        }
        if (price.obstacle) {
            context.warn(fmt::format("{} {}, so only its ends are used.", name,
                                     describe(*price.obstacle, objective.grid())));
        } else if (total == infinity) {
            context.warn(fmt::format(
                "{} {}. The corridor holds its own cells too.", name,
                !request.design.grade_table ? "crosses a line at less than its min_angle"
                : crossings.lines ? "breaks a min_angle, or has a grade beyond --grade-table"
                                  : "has a grade beyond --grade-table"));
        } else if (total > ceiling * (1 + limit_tolerance)) {
            context.warn(fmt::format("{} costs {:.10g}, which is not within {} of the optimum. The "
                                     "corridor holds its own cells too.",
                                     name, total, request.margin()));
        }
        return price.obstacle.has_value();
    });
    const Region cells = cost_corridor(objective, ends[0], ends[1], ceiling, routes, context);
    write_corridor(output, objective.grid(), cells);
    return {cells.size(), optimum};
}

} // namespace

std::string BufferRequest::margin() const {
    return within ? fmt::format("{:g}%", 100 * *within) : fmt::format("{:.10g}", *within_cost);
}

void BufferRequest::check() const {
    const Mention cost{"cost", !costs.path.empty()};
    exclude(within, {width, like, within_cost});
    exclude(within_cost, {width, like});
    only_with({cost, neighbours, ends.from, ends.to, ends.points_crs, ends.snap, costs.band,
               costs.nodata, costs.corridor, costs.corners, costs.step_cost, costs.crossing_lines,
               design.grade_table},
              within || within_cost, "--within or --within-cost");
    only_with({design.grade_table, dem.metres_per_unit}, dem.path);
    only_with({dem.path}, design.grade_table);
    design.check_step_cost(costs);
    if (within || within_cost) {
        require(cost);
    } else if (*width == 0) {
        throw UsageError("give a --width above zero, or --cost and --within.");
    }
    if (ends.from || ends.to || ends.points_crs) {
        require(ends.from);
        require(ends.to);
    }
    if (routes.size() != (ends.from ? 0U : 1U)) {
        throw UsageError("name one routes file or, with --within, give --from and --to instead.");
    }
}

std::optional<BufferResult> run_buffer(const BufferRequest& request, const Context& context) {
    request.check();
    Outputs outputs(context, request.output);
    Output& output = outputs.primary();
    std::optional<BufferResult> result;
    if (request.within || request.within_cost) {
        result = write_cost_corridor(request, output, context);
    } else if (wants_raster(output)) {
        write_mask(request, output, context);
    } else {
        write_strip(request, output, context);
    }
    outputs.commit();
    return result;
}

} // namespace corridor
