#pragma once

#include "io/vector/vector_writer.hpp"
#include "route/route_set.hpp"

// Routes for CAD programs. `routes` is the set's layer, whose fields go with them.
namespace corridor {

/// The CRS in which a set's lengths and angles are those on the ground. Warns if that is not its
/// own.
std::string crs_for_alignments(const Output& output, const RouteSet& set, const char* format);

/// Stages LandXML. Routes in longitude and latitude or in Mercator are projected, with a warning.
void write_landxml(Output& output, const RouteSet& set, const Layer& routes);

/// Stages a DXF drawing, in which each of `more_layers` has a layer too.
void write_drawing(Output& output, const RouteSet& set, const Layer& routes,
                   std::span<const Layer> more_layers);

} // namespace corridor
