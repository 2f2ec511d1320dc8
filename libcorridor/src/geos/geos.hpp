#pragma once

#include "plane/shape.hpp"

#define GEOS_USE_ONLY_R_API
#include <geos_c.h>

#include <memory>

// Owners for GEOS's handles, and its errors as exceptions. Only files in geometry include this.

namespace corridor::geos {

/// This thread's context.
GEOSContextHandle_t context();

/// Throws DataError with GEOS's last message unless `succeeded`.
void check(bool succeeded);

template <auto destroy> struct Destroy {
    template <typename Object> void operator()(Object* object) const { destroy(context(), object); }
};
template <typename Object, auto destroy> using Owner = std::unique_ptr<Object, Destroy<destroy>>;
using Geometry = Owner<GEOSGeometry, GEOSGeom_destroy_r>;

/// Takes over the result of a GEOS call, which is null on failure.
Geometry own(GEOSGeometry* result);

/// A line of one point becomes a point.
Geometry make_line(const Line& line);

/// A collection of the shape's parts.
Geometry make_geometry(const Shape& shape);

Shape shape_of(const GEOSGeometry* geometry);

} // namespace corridor::geos
