#include "api/request_parts.hpp"

#include "files/corridor_file.hpp"
#include "io/raster/resample.hpp"

#include <fmt/format.h>

namespace corridor {

CachedRasterPtr CostRequest::open(const Context& context) const {
    return opened ? opened
                  : open_surface(context, {path, Quantity::cost, *band, *nodata}, *corridor);
}

CachedRasterPtr DemRequest::open(const Context& context, const Grid& grid) const {
    if (!path) {
        return nullptr;
    }
    const RasterRequest heights{
        .path = *path, .quantity = Quantity::height, .metres_per_unit = metres_per_unit.if_given()};
    return std::make_shared<CachedRaster>(resample(
        open_raster(context, heights), grid, Sampling::bilinear, context, display_name(*path)));
}

PlaceFinder EndsRequest::finder(const Context& context, const CachedRaster& surface) const {
    return {context, surface, *points_crs, *snap};
}

std::vector<Region> EndsRequest::find(const Context& context, const CachedRaster& surface) const {
    const PlaceFinder places = finder(context, surface);
    return {places.find(*from, "--from").cells, places.find(*to, "--to").cells};
}

void ShapeRequest::check(const CostRequest& costs) const {
    only_with({max_grade, grade_cost, dem.metres_per_unit}, dem.path);
    only_with({dem.path}, max_grade || grade_cost, "--max-grade or --grade-cost");
    if (*costs.step_cost == StepCost::cell && (*neighbours > 8 || straighten)) {
        throw UsageError(fmt::format(
            "--step-cost cell prices steps between touching cells, and cannot be combined with {}.",
            straighten ? "--straighten" : "--neighbours above 8"));
    }
}

Objective ShapeRequest::open(const Context& context, const CostRequest& costs) const {
    const CachedRasterPtr surface = costs.open(context);
    return {surface,
            {costs.pricing(), *neighbours, limits(), dem.open(context, surface->grid()),
             *grade_cost, bend_cost.if_given(), *straighten}};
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
