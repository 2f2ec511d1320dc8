#include "api/request_parts.hpp"

#include "files/corridor_file.hpp"
#include "files/grade_file.hpp"
#include "io/raster/resample.hpp"

#include <fmt/format.h>

namespace corridor {

Costs CostRequest::open(const Context& context) const {
    if (opened.surface) {
        return opened;
    }
    Metadata metadata;
    CachedRasterPtr surface =
        open_surface(context, {path, Quantity::cost, *band, *nodata, {}, &metadata}, *corridor);
    if (metadata.contains(crossing_rules_key) && !crossing_lines && !is_blind) {
        context.warn(fmt::format("{} was made with crossing rules ({}), which count only with its "
                                 "lines. Give --crossing-lines, with "
                                 "the file that corridor-costraster --crossing-lines writes.",
                                 display_name(path), metadata[crossing_rules_key]));
    }
    return {surface, metadata[crossing_rules_key]};
}

RasterSourcePtr CostRequest::open_other(const Context& context, const std::string& other,
                                        const Grid& grid) const {
    return resample(
        open_raster(context, {.path = other, .quantity = Quantity::cost, .nodata = *nodata}), grid,
        Sampling::nearest, context, display_name(other));
}

void CostRequest::read_lines(const Context& context, const Costs& costs,
                             const CrossingSink& sink) const {
    bool belongs = costs.crossing_rules.empty();
    read_crossing_lines(
        context, *crossing_lines, costs.surface->grid(), [&](const CrossingLine& line) {
            belongs =
                belongs || (", " + costs.crossing_rules + ", ").find(", " + line.rule + ", ") !=
                               std::string::npos;
            sink(line);
        });
    if (!belongs) {
        context.warn(fmt::format("{} has no line of the crossing rules that {} was made with ({}). "
                                 "Check that it is the right file.",
                                 display_name(*crossing_lines), display_name(path),
                                 costs.crossing_rules));
    }
}

CrossingRules CostRequest::read_crossings(const Context& context, const Costs& costs) const {
    const auto read = [&](const CrossingSink& sink) { read_lines(context, costs, sink); };
    return crossing_lines ? CrossingRules::of(std::make_shared<CrossingIndex>(
                                read, costs.surface->grid().window()))
                          : CrossingRules();
}

void DesignRequest::check_step_cost(const CostRequest& costs) const {
    only_with({grade_table}, *costs.step_cost == StepCost::length, "--step-cost length");
}

Design DesignRequest::over(const Context& context, const Design& design) const {
    const Limits& limits = design.limits;
    return {{max_turn.if_given().value_or(limits.max_turn),
             min_leg.if_given().value_or(limits.min_leg),
             max_grade.if_given().value_or(limits.max_grade),
             row_width.if_given().value_or(limits.row_width),
             min_radius.if_given().value_or(limits.min_radius)},
            bend_cost ? *bend_cost : design.bend_cost,
            grade_cost.if_given().value_or(design.grade_cost),
            grade_table ? read_grade_table(context, *grade_table) : design.grade_table};
}

namespace {

RasterSourcePtr open_heights(const DemRequest& dem, const Context& context) {
    return open_raster(context, {.path = *dem.path,
                                 .quantity = Quantity::height,
                                 .metres_per_unit = dem.metres_per_unit.if_given()});
}

} // namespace

CachedRasterPtr DemRequest::open(const Context& context, const Grid& grid) const {
    if (!path) {
        return nullptr;
    }
    return std::make_shared<CachedRaster>(resample(
        open_heights(*this, context), grid, Sampling::bilinear, context, display_name(*path)));
}

std::shared_ptr<const OwnDem> DemRequest::open_own(const Context& context, const Grid& grid) const {
    const RasterSourcePtr heights = path ? open_heights(*this, context) : nullptr;
    if (!heights || (heights->grid().has_cells_of(grid) &&
                     Reprojection(grid.crs(), heights->grid().crs()).is_identity())) {
        return nullptr;
    }
    return std::make_shared<OwnDem>(std::make_shared<CachedRaster>(heights), grid);
}

PlaceFinder EndsRequest::finder(const Context& context, const Objective& objective) const {
    return {context, objective, *points_crs, *snap, *id_field};
}

std::vector<Place> EndsRequest::find(const Context& context, const Objective& objective,
                                     const std::vector<PlaceSource>& via) const {
    std::vector<NamedPlace> wanted;
    if (from) {
        wanted.push_back({*from, "--from"});
    }
    for (const PlaceSource& place : via) {
        wanted.push_back({place, "--via"});
    }
    if (to) {
        wanted.push_back({*to, "--to"});
    }
    return wanted.empty() ? std::vector<Place>() : finder(context, objective).find(wanted);
}

void ShapeRequest::check_routes(const std::vector<Route>& routes, const Grid& grid,
                                const Context& context) const {
    // Only grades and crossings can make a loop pay.
    for (std::size_t index = 0; index < routes.size() && !straighten; ++index) {
        if (const auto place = dem.path || routes[index].crossings
                                   ? self_crossing(routes[index], grid)
                                   : std::nullopt) {
            context.warn(fmt::format(
                "route {} crosses itself near {}, as steps may where a loop eases a grade or "
                "squares a crossing. Give --straighten or --max-turn for one that does not.",
                index + 1, grid.describe(*place)));
            break;
        }
    }
    const auto own = max_grade ? dem.open_own(context, grid) : nullptr;
    for (std::size_t index = 0; own && index < routes.size(); ++index) {
        if (const auto steepest = own->steepest(routes[index].line)) {
            warn_of_grade(static_cast<std::int64_t>(index) + 1, *steepest, *max_grade, grid,
                          context);
        }
    }
}

void ShapeRequest::check(const CostRequest& costs) const {
    only_with({max_grade, grade_cost, grade_table, dem.metres_per_unit}, dem.path);
    check_step_cost(costs);
    only_with({dem.path}, max_grade || grade_cost || grade_table,
              "--max-grade, --grade-cost or --grade-table");
    only_with({min_radius}, straighten);
    if (*costs.step_cost == StepCost::cell && (*neighbours > 8 || straighten)) {
        throw UsageError(fmt::format(
            "--step-cost cell prices steps between touching cells, and cannot be combined with {}.",
            straighten ? "--straighten" : "--neighbours above 8"));
    }
}

Objective ShapeRequest::open(const Context& context, const CostRequest& costs,
                             bool finds_routes) const {
    const Costs opened = costs.open(context);
    const CachedRasterPtr& surface = opened.surface;
    const Design design = over(context);
    const RouteSettings settings{costs.pricing(),
                                 *neighbours,
                                 design.limits,
                                 dem.open(context, surface->grid()),
                                 design.grade_cost,
                                 design.bend_cost,
                                 *straighten,
                                 *effort,
                                 costs.read_crossings(context, opened),
                                 design.grade_table};
    if (finds_routes && !straighten && settings.crossings.approach > 0) {
        throw UsageError(fmt::format("--crossing-lines: {} has lines with an approach, which only "
                                     "--straighten can keep. Give that, or "
                                     "clear their approach.",
                                     display_name(*costs.crossing_lines)));
    }
    return {surface, settings};
}

void ShardRequest::check() const {
    exclude(merge, {shard});
    if (merge && files.empty()) {
        throw UsageError("--merge needs the shard files, named after the cost raster.");
    }
    if (!merge && !files.empty()) {
        refuse_operand(files.front());
    }
}

} // namespace corridor
