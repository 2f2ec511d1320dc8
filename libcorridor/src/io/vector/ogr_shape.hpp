#pragma once

#include "io/gdal/gdal.hpp"
#include "plane/shape.hpp"

namespace corridor {

/// Flattens any geometry: curves become short chords, and Z, M and empty parts are dropped.
Shape shape_of(OGRGeometryH geometry);

/// A hatch in a CAD drawing gives all its loops as one polygon. Those outside the first become
/// polygons of their own, with the later loops inside them as their holes.
void part_islands(Shape& shape);

/// `type` is wkbPoint or wkbLineString, for the first such part, or wkbMultiPolygon.
OgrGeometry geometry_of(const Shape& shape, OGRwkbGeometryType type);

} // namespace corridor
