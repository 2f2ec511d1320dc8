#include "geos/enclosure.hpp"

#include "geos/geos.hpp"

namespace corridor {

double area_between(const Line& a, const Line& b, const Grid& grid) {
    Line outline = a;
    outline.insert(outline.end(), b.rbegin(), b.rend());
    outline.push_back(a.front());

    GEOSContextHandle_t context = geos::context();
    const geos::Geometry noded =
        geos::own(GEOSUnaryUnion_r(context, geos::make_line(outline).get()));
    const GEOSGeometry* edges = noded.get();
    const geos::Geometry faces = geos::own(GEOSPolygonize_r(context, &edges, 1));

    double total = 0;
    for (int index = 0; index < GEOSGetNumGeometries_r(context, faces.get()); ++index) {
        const GEOSGeometry* face = GEOSGetGeometryN_r(context, faces.get(), index);
        double cells = 0;
        double row = 0;
        geos::check(GEOSArea_r(context, face, &cells) != 0);
        if (!grid.has_one_scale()) {
            const geos::Geometry centroid = geos::own(GEOSGetCentroid_r(context, face));
            geos::check(GEOSGeomGetY_r(context, centroid.get(), &row) != 0);
        }
        const CellScale& scale = grid.scale(index_of(row));
        total += cells * std::abs(cross(scale.column, scale.row));
    }
    return total;
}

} // namespace corridor
