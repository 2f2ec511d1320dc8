#pragma once

#include "plane/shape.hpp"

#include <optional>

// Shapes in longitude and latitude that cross 180 degrees. `period` is a full turn of longitude.

namespace corridor {

/// Makes each edge take the short way round, by letting longitudes run on past 180 degrees. A ring
/// that goes round a pole is closed over that pole.
void unwrap_longitudes(Shape& shape, double period);

/// Joins lines that were cut at the antimeridian, as GeoJSON asks, and drops the vertex of the cut.
void join_at_antimeridian(std::vector<Line>& lines, double period);

/// Adds vertices to edges of half a turn or more, so that nobody takes them the short way round.
void split_long_edges(Shape& shape, double period);

/// The start of an edge that goes nearly round the world, as if its longitudes had been wrapped.
std::optional<Point> find_wrapped_edge(const Shape& shape, double period);

} // namespace corridor
