#pragma once

#include "io/gdal/gdal.hpp"
#include "plane/shape.hpp"

namespace corridor {

/// Flattens any geometry: curves become short chords, and Z, M and empty parts are dropped.
Shape shape_of(OGRGeometryH geometry);

/// The Z of each vertex of the lines that `shape_of` gives; none if it is flat.
std::vector<double> line_heights(OGRGeometryH geometry);

/// Gives a point or a line its Z. Vertices beyond `heights` have 0.
void set_heights(OGRGeometryH geometry, std::vector<double> heights);

/// A hatch in a CAD drawing gives all its loops as one polygon. Those outside the first become
/// polygons of their own, with the later loops inside them as their holes.
void part_islands(Shape& shape);

/// `type` is wkbPoint or wkbLineString, for the first such part, or wkbMultiPolygon.
OgrGeometry geometry_of(const Shape& shape, OGRwkbGeometryType type);

} // namespace corridor
