#include "io/vector/outline.hpp"

#include "io/vector/ogr_shape.hpp"

#include <gdal_alg.h>

namespace corridor {

Shape outline_of(const Region& region, const Grid& grid, const std::string& name) {
    start_gdal();
    const GdalErrors errors(name);
    const Window& bounds = region.bounds();
    const Dataset mask(GDALCreate(GDALGetDriverByName("MEM"), "", bounds.width(), bounds.height(),
                                  1, GDT_Byte, nullptr));
    errors.check(mask != nullptr, "is too large to outline", "Write a .tif mask instead.");
    GDALRasterBandH band = GDALGetRasterBand(mask.get(), 1);
    std::vector<GByte> ones(static_cast<std::size_t>(bounds.width()), 1);
    region.for_each_span(bounds, [&](int y, Span span) {
        const int width = span.right - span.left;
        errors.check(GDALRasterIO(band, GF_Write, span.left - bounds.left, y - bounds.top, width, 1,
                                  ones.data(), width, 1, GDT_Byte, 0, 0) == CE_None,
                     "cannot be outlined", "Write a .tif mask instead.");
    });
    const Dataset store(
        GDALCreate(GDALGetDriverByName("Memory"), "", 0, 0, 0, GDT_Unknown, nullptr));
    OGRLayerH layer = GDALDatasetCreateLayer(store.get(), "outline", nullptr, wkbPolygon, nullptr);
    errors.check(GDALPolygonize(band, band, layer, -1, nullptr, nullptr, nullptr) == CE_None,
                 "cannot be outlined", "Write a .tif mask instead.");
    Shape outline;
    while (const OgrFeature feature{OGR_L_GetNextFeature(layer)}) {
        outline.polygons.push_back(shape_of(OGR_F_GetGeometryRef(feature.get())).polygons.at(0));
    }
    const Point corner = as_point(bounds.origin());
    for_each_vertex(outline, [&](Point& point) { point = grid.to_map(point + corner); });
    return outline;
}

} // namespace corridor
