#pragma once

#include "plane/shape.hpp"

namespace corridor {

/// The part of `shape` inside `box`. A ring that leaves the box runs along its side until it comes
/// back, so the polygons cover the right ground but need not be valid.
Shape clipped(const Shape& shape, const Box& box);

} // namespace corridor
