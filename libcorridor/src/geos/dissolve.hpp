#pragma once

#include "plane/shape.hpp"

namespace corridor {

/// All that some polygons cover, as a valid multipolygon. They may overlap each other and
/// themselves, and their rings may be open.
std::vector<Polygon> dissolved(std::vector<Polygon> polygons);

} // namespace corridor
