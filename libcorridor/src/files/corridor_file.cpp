#include "files/corridor_file.hpp"

#include "grid/burn.hpp"
#include "io/raster/raster_reader.hpp"
#include "io/raster/resample.hpp"
#include "io/vector/vector_reader.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>

namespace corridor {
namespace {

Region read_mask(const Context& context, const std::string& path, const Grid& grid) {
    const RasterSourcePtr mask = resample(open_raster(context, {path}), grid, Sampling::nearest,
                                          context, display_name(path));
    return region_where(*mask, context,
                        [](double value) { return value != 0 && value < infinity; });
}

Region read_polygons(const Context& context, const std::string& path, const Grid& grid) {
    VectorReader reader(context, {.path = path, .usual_layer = "corridor", .wants_areas = true});
    return burnt_region([&](const SpanSink& sink) {
        reader.for_each_near(grid, 0, [&](Feature&& feature) {
            if (feature.shape.polygons.empty()) {
                throw DataError(fmt::format("{}: feature {} is not a polygon. Make a corridor "
                                            "round a route with corridor-buffer.",
                                            reader.name(), feature.id));
            }
            for (const Polygon& polygon : feature.shape.polygons) {
                burn_interior(polygon, grid.window(), sink);
            }
        });
    });
}

/// The cells of `grid` whose centres lie in a layer's polygons, or in the cells of a mask that are
/// neither zero nor nodata. There is at least one.
Region read_corridor(const Context& context, const std::string& path, const Grid& grid) {
    Region region = is_raster(context, path) ? read_mask(context, path, grid)
                                             : read_polygons(context, path, grid);
    if (region.empty()) {
        throw DataError(fmt::format("{}: the corridor holds no cell centre of the cost raster. "
                                    "Check its CRS and place, or make it wider.",
                                    display_name(path)));
    }
    return region;
}

} // namespace

CachedRasterPtr open_surface(const Context& context, const RasterRequest& raster,
                             const std::string& corridor) {
    RasterSourcePtr costs = open_raster(context, raster);
    if (!corridor.empty()) {
        return std::make_shared<CachedRaster>(
            costs, std::make_shared<Region>(read_corridor(context, corridor, costs->grid())));
    }
    auto surface = std::make_shared<CachedRaster>(costs);
    // Where it costs only milliseconds, check every cell and not just those that a route nears.
    constexpr std::size_t small_raster = std::size_t{1} << 23U;
    if (costs->grid().window().size() <= small_raster) {
        surface->load_all(context.threads());
    }
    return surface;
}

Layer corridor_layer(Shape outline) {
    return {
        "corridor", Layer::Geometry::polygons, {}, 1, [outline = std::move(outline)](std::size_t) {
            return Feature{outline};
        }};
}

RasterSourcePtr mask_of(const Region& region, const Grid& grid) {
    return computed_raster(grid, [region](const Window& window, Plane<double> out) {
        out.fill(window.width(), window.height(), 0);
        region.for_each_cell(window, [&](Cell cell) { out[cell - window.origin()] = 1; });
    });
}

} // namespace corridor
