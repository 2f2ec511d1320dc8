#include "geos/geos.hpp"

#include <corridor/grid/error.hpp>

#include <string>

namespace corridor::geos {
namespace {

struct Context {
    Context() {
        GEOSContext_setErrorMessageHandler_r(
            handle.get(),
            [](const char* text, void* target) { *static_cast<std::string*>(target) = text; },
            &message);
    }

    std::unique_ptr<GEOSContextHandle_HS, decltype(&GEOS_finish_r)> handle{GEOS_init_r(),
                                                                           GEOS_finish_r};
    std::string message;
};

Context& thread_context() {
    thread_local Context instance;
    return instance;
}

/// Owned by the geometry that is made from it.
GEOSCoordSequence* sequence_of(const Line& line) {
    GEOSCoordSequence* sequence =
        GEOSCoordSeq_copyFromBuffer_r(context(), reinterpret_cast<const double*>(line.data()),
                                      static_cast<unsigned>(line.size()), 0, 0);
    check(sequence != nullptr);
    return sequence;
}

Line points_of(const GEOSGeometry* geometry) {
    const GEOSCoordSequence* sequence = GEOSGeom_getCoordSeq_r(context(), geometry);
    unsigned size = 0;
    check(sequence != nullptr && GEOSCoordSeq_getSize_r(context(), sequence, &size) != 0);
    Line line(size);
    check(GEOSCoordSeq_copyToBuffer_r(context(), sequence, reinterpret_cast<double*>(line.data()),
                                      0, 0) != 0);
    return line;
}

/// For a GEOS call that takes the geometries over.
std::vector<GEOSGeometry*> released(std::vector<Geometry>& geometries) {
    std::vector<GEOSGeometry*> handles(geometries.size());
    std::ranges::transform(geometries, handles.begin(),
                           [](Geometry& one) { return one.release(); });
    return handles;
}

Geometry make_polygon(const Polygon& polygon) {
    std::vector<Geometry> rings;
    for (const Line& ring : polygon) {
        rings.push_back(own(GEOSGeom_createLinearRing_r(context(), sequence_of(ring))));
    }
    std::vector<GEOSGeometry*> handles = released(rings);
    return own(GEOSGeom_createPolygon_r(context(), handles.at(0), handles.data() + 1,
                                        static_cast<unsigned>(handles.size() - 1)));
}

void add_parts(const GEOSGeometry* geometry, Shape& shape) {
    if (GEOSisEmpty_r(context(), geometry) != 0) {
        return;
    }
    switch (GEOSGeomTypeId_r(context(), geometry)) {
    case GEOS_POINT:
        shape.points.push_back(points_of(geometry).at(0));
        break;
    case GEOS_LINESTRING:
    case GEOS_LINEARRING:
        shape.lines.push_back(points_of(geometry));
        break;
    case GEOS_POLYGON:
        shape.polygons.push_back({points_of(GEOSGetExteriorRing_r(context(), geometry))});
        for (int hole = 0; hole < GEOSGetNumInteriorRings_r(context(), geometry); ++hole) {
            shape.polygons.back().push_back(
                points_of(GEOSGetInteriorRingN_r(context(), geometry, hole)));
        }
        break;
    default:
        for (int part = 0; part < GEOSGetNumGeometries_r(context(), geometry); ++part) {
            add_parts(GEOSGetGeometryN_r(context(), geometry, part), shape);
        }
    }
}

} // namespace

GEOSContextHandle_t context() { return thread_context().handle.get(); }

void check(bool succeeded) {
    if (!succeeded) {
        throw DataError("a geometry cannot be processed (" + thread_context().message +
                        "). Repair it with ogr2ogr -makevalid.");
    }
}

Geometry own(GEOSGeometry* result) {
    check(result != nullptr);
    return Geometry(result);
}

Geometry make_line(const Line& line) {
    return own(line.size() == 1 ? GEOSGeom_createPoint_r(context(), sequence_of(line))
                                : GEOSGeom_createLineString_r(context(), sequence_of(line)));
}

Geometry make_geometry(const Shape& shape) {
    std::vector<Geometry> parts;
    for (const Point point : shape.points) {
        parts.push_back(make_line({point}));
    }
    for (const Line& line : shape.lines) {
        parts.push_back(make_line(line));
    }
    for (const Polygon& polygon : shape.polygons) {
        parts.push_back(make_polygon(polygon));
    }
    std::vector<GEOSGeometry*> handles = released(parts);
    return own(GEOSGeom_createCollection_r(context(), GEOS_GEOMETRYCOLLECTION, handles.data(),
                                           static_cast<unsigned>(handles.size())));
}

Shape shape_of(const GEOSGeometry* geometry) {
    Shape shape;
    add_parts(geometry, shape);
    return shape;
}

} // namespace corridor::geos
