#pragma once

#include "io/gdal/dataset.hpp"
#include "io/vector/vector_writer.hpp"
#include "route/design.hpp"
#include "route/route_set.hpp"

namespace corridor {

Value value_or_null(const std::optional<PlaceId>& id);

/// The layer `routes`. It refers to `routes` and `grid`, which must outlive it.
Layer routes_layer(const std::vector<Route>& routes, const Grid& grid, bool keeps_ids = false);

/// Those of a set's GeoPackage, with `routes` first. They refer to the set.
std::vector<Layer> layers_of(const RouteSet& set);

/// Stages a set, with a record of its design. `metadata` and `more_layers` go with it.
void write_route_set(Output& output, const RouteSet& set, Metadata metadata = {},
                     const std::vector<Layer>& more_layers = {});

/// The routes of `read_routes`, and as much of the rest as the file records.
RouteSet read_route_set(const Context& context, const std::string& path, const Grid& grid);

/// The routes of any line layer, reprojected to the grid's pixel coordinates, with the fields that
/// it has of ours; `price` is as the file states it, or 0. The parts of a multi-part line are
/// joined end to end. There is at least one route.
std::vector<Route> read_routes(const Context& context, const std::string& path, const Grid& grid);

} // namespace corridor
