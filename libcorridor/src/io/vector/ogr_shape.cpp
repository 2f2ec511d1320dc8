#include "io/vector/ogr_shape.hpp"

namespace corridor {
namespace {

constexpr double chord_degrees = 0.5; // within a centimetre of an arc of 1 km radius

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
        add_parts(OgrGeometry(OGR_G_GetLinearGeometry(geometry, chord_degrees, nullptr)).get(),
                  shape);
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

std::vector<double> line_heights(OGRGeometryH geometry) {
    std::vector<double> heights;
    if (geometry == nullptr || OGR_G_Is3D(geometry) == 0 || OGR_G_GetDimension(geometry) != 1) {
        return heights;
    }
    if (OGR_G_HasCurveGeometry(geometry, FALSE) != 0) {
        return line_heights(
            OgrGeometry(OGR_G_GetLinearGeometry(geometry, chord_degrees, nullptr)).get());
    }
    if (OGR_GT_Flatten(OGR_G_GetGeometryType(geometry)) == wkbLineString) {
        for (int index = 0; index < OGR_G_GetPointCount(geometry); ++index) {
            heights.push_back(OGR_G_GetZ(geometry, index));
        }
    }
    for (int index = 0; index < OGR_G_GetGeometryCount(geometry); ++index) {
        const std::vector<double> part = line_heights(OGR_G_GetGeometryRef(geometry, index));
        heights.insert(heights.end(), part.begin(), part.end());
    }
    return heights;
}

void set_heights(OGRGeometryH geometry, std::vector<double> heights) {
    const int count = OGR_G_GetPointCount(geometry);
    heights.resize(static_cast<std::size_t>(count));
    for (int index = 0; index < count; ++index) {
        OGR_G_SetPoint(geometry, index, OGR_G_GetX(geometry, index), OGR_G_GetY(geometry, index),
                       heights[static_cast<std::size_t>(index)]);
    }
}

void part_islands(Shape& shape) {
    constexpr std::size_t most_work = 10'000'000; // beyond that it is a lake with its islands
    std::vector<Polygon> parts;
    for (Polygon& polygon : shape.polygons) {
        if (polygon.size() < 2 || polygon.size() * polygon.front().size() > most_work) {
            parts.push_back(std::move(polygon));
            continue;
        }
        const auto first = std::ssize(parts);
        for (Line& ring : polygon) {
            const Point across = ring[ring.size() / 2];
            const std::array samples{ring.front(), across, (ring.front() + across) * 0.5};
            const auto outline =
                std::find_if(parts.begin() + first, parts.end(), [&](const Polygon& part) {
                    return std::ranges::any_of(samples, [&](Point point) {
                        return encloses(std::span(part).first(1), point);
                    });
                });
            (outline != parts.end() ? *outline : parts.emplace_back()).push_back(std::move(ring));
        }
    }
    shape.polygons = std::move(parts);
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
