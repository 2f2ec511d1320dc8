#include "files/corridor_file.hpp"

#include "grid/burn.hpp"
#include "io/output/driver.hpp"
#include "io/raster/raster_reader.hpp"
#include "io/raster/raster_writer.hpp"
#include "io/raster/resample.hpp"
#include "io/vector/outline.hpp"
#include "io/vector/vector_reader.hpp"
#include "io/vector/vector_writer.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>

namespace corridor {
namespace {

Region read_mask(const Job& job, const std::string& path, const Grid& grid) {
    const FieldPtr mask =
        resample(open_raster(job, {path}), grid, Sampling::nearest, job, display_name(path));
    return region_where(*mask, job, [](double value) { return value != 0 && value < infinity; });
}

Region read_polygons(const Job& job, const std::string& path, const Grid& grid) {
    VectorReader reader(job, {.path = path, .usual_layer = "corridor"});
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

} // namespace

Region read_corridor(const Job& job, const std::string& path, const Grid& grid) {
    Region region =
        is_raster(job, path) ? read_mask(job, path, grid) : read_polygons(job, path, grid);
    if (region.empty()) {
        throw DataError(fmt::format("{}: the corridor holds no cell centre of the cost raster. "
                                    "Check its CRS and place, or make it wider.",
                                    display_name(path)));
    }
    return region;
}

SurfacePtr open_surface(const Job& job, const RasterRequest& raster, const std::string& corridor) {
    FieldPtr costs = open_raster(job, raster);
    if (!corridor.empty()) {
        return std::make_shared<Surface>(
            costs, std::make_shared<Region>(read_corridor(job, corridor, costs->grid())));
    }
    auto surface = std::make_shared<Surface>(costs);
    // Where it costs only milliseconds, check every cell and not just those that a route nears.
    constexpr std::size_t small_raster = std::size_t{1} << 23U;
    if (costs->grid().window().size() <= small_raster) {
        surface->load_all(job.threads());
    }
    return surface;
}

void write_corridor(Output& output, const std::string& crs, const std::vector<Shape>& shapes) {
    write_layers(
        output, crs,
        {{"corridor", Layer::Geometry::polygons, {}, shapes.size(), [&](std::size_t index) {
              return Feature{shapes[index]};
          }}});
}

void write_corridor(Output& output, const Grid& grid, const Region& region) {
    if (!wants_raster(output)) {
        write_corridor(output, grid.crs(), {outline_of(region, grid, output.name())});
        return;
    }
    const FieldPtr mask = computed_field(grid, [&](const Window& window, Plane<double> out) {
        out.fill(window.width(), window.height(), 0);
        region.for_each_cell(window, [&](Cell cell) { out[cell - window.origin()] = 1; });
    });
    write_raster(output, *mask, CellType::mask);
}

} // namespace corridor
