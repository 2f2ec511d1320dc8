#pragma once

#include "io/vector/vector_writer.hpp"
#include "route/route.hpp"

namespace corridor {

Value value_of(const std::optional<PlaceId>& id);

/// The layer `routes`. It refers to `routes` and `grid`, which must outlive it.
Layer routes_layer(const std::vector<Route>& routes, const Grid& grid);

/// How routes were priced, for a file's metadata.
Metadata pricing_metadata(const Pricing& pricing);

/// Warns if a routes file says that it was priced in another way.
void warn_of_other_pricing(const Context& context, const std::string& path, const Pricing& pricing);

/// The --separation at which the routes of a file were chosen, if it says.
std::optional<double> stated_separation(const Context& context, const std::string& path);

/// The routes of any line layer, reprojected to the grid's pixel coordinates, with the fields that
/// it has of ours; `price.cost` is as the file states it, or 0. The parts of a multi-part line are
/// joined end to end. There is at least one route.
std::vector<Route> read_routes(const Context& context, const std::string& path, const Grid& grid);

} // namespace corridor
