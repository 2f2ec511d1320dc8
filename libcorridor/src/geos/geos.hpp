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

struct Destroy {
    void operator()(GEOSGeometry* geometry) const { GEOSGeom_destroy_r(context(), geometry); }
};
using Geometry = std::unique_ptr<GEOSGeometry, Destroy>;

/// Takes over the result of a GEOS call, which is null on failure.
Geometry own(GEOSGeometry* result);

/// A line of one point becomes a point.
Geometry make_line(const Line& line);

/// A collection of the shape's parts.
Geometry make_geometry(const Shape& shape);

Shape shape_of(const GEOSGeometry* geometry);

} // namespace corridor::geos
