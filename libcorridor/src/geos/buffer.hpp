#pragma once

#include "grid/region.hpp"
#include "io/vector/vector_reader.hpp"

namespace corridor {

/// The ground within `distance` metres of a layer's features, as polygons in `crs`. Where that
/// does not keep one scale, each section is buffered in a plane of its own.
Shape buffer_layer(VectorReader& layer, double distance, const std::string& crs,
                   const Context& context);

/// The cells of `grid` whose centres lie in that ground. There is at least one.
Region cells_near(VectorReader& layer, double distance, const Grid& grid);

} // namespace corridor
