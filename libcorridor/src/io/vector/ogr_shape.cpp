#include "io/vector/ogr_shape.hpp"

namespace corridor {
namespace {

Line points_of(OGRGeometryH curve) {
    Line line(static_cast<std::size_t>(OGR_G_GetPointCount(curve)));
    if (!line.empty()) {
        OGR_G_GetPoints(curve, &line[0].x, sizeof(Point), &line[0].y, sizeof(Point), nullptr, 0);
    }
    return line;
}

void add_parts(OGRGeometryH geometry, Shape& shape) {
    if (geometry == nullptr || OGR_G_IsEmpty(geometry) != 0) {
        return;
    }
    const int parts = OGR_G_GetGeometryCount(geometry);
    switch (OGR_GT_Flatten(OGR_G_GetGeometryType(geometry))) {
    case wkbPoint:
        shape.points.push_back({OGR_G_GetX(geometry, 0), OGR_G_GetY(geometry, 0)});
        break;
    case wkbLineString:
        shape.lines.push_back(points_of(geometry));
        break;
    case wkbPolygon:
    case wkbTriangle:
        shape.polygons.emplace_back();
        for (int index = 0; index < parts; ++index) {
            if (Line ring = points_of(OGR_G_GetGeometryRef(geometry, index)); !ring.empty()) {
                if (ring.back() != ring.front()) {
                    ring.push_back(ring.front());
                }
                shape.polygons.back().push_back(std::move(ring));
            }
        }
        break;
    case wkbCircularString:
    case wkbCompoundCurve:
    case wkbCurvePolygon:
        // Chords of half a degree stay within a centimetre of an arc of 1 km radius.
        add_parts(OgrGeometry(OGR_G_GetLinearGeometry(geometry, 0.5, nullptr)).get(), shape);
        break;
    default:
        for (int index = 0; index < parts; ++index) {
            add_parts(OGR_G_GetGeometryRef(geometry, index), shape);
        }
    }
}

OgrGeometry curve_of(const Line& line, OGRwkbGeometryType type) {
    OgrGeometry curve(OGR_G_CreateGeometry(type));
    if (!line.empty()) {
        OGR_G_SetPoints(curve.get(), static_cast<int>(line.size()), &line[0].x, sizeof(Point),
                        &line[0].y, sizeof(Point), nullptr, 0);
    }
    return curve;
}

} // namespace

Shape shape_of(OGRGeometryH geometry) {
    Shape shape;
    add_parts(geometry, shape);
    return shape;
}

OgrGeometry geometry_of(const Shape& shape, OGRwkbGeometryType type) {
    if (type == wkbLineString) {
        return curve_of(shape.lines.at(0), type);
    }
    OgrGeometry geometry(OGR_G_CreateGeometry(type));
    if (type == wkbPoint) {
        OGR_G_SetPoint_2D(geometry.get(), 0, shape.points.at(0).x, shape.points.at(0).y);
        return geometry;
    }
    for (const Polygon& rings : shape.polygons) {
        OgrGeometry polygon(OGR_G_CreateGeometry(wkbPolygon));
        for (const Line& ring : rings) {
            OGR_G_AddGeometryDirectly(polygon.get(), curve_of(ring, wkbLinearRing).release());
        }
        OGR_G_AddGeometryDirectly(geometry.get(), polygon.release());
    }
    return geometry;
}

} // namespace corridor
