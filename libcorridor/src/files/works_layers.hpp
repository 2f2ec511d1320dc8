#pragma once

#include "base/context.hpp"
#include "facility/works.hpp"
#include "io/vector/vector_writer.hpp"
#include "route/route_set.hpp"

namespace corridor {

/// Of every kind of facility, so that an update can remove those of another.
inline constexpr std::array schedule_names{"stations", "structures", "earthworks",
                                           "towers",   "spans",      "pumps"};

/// The layer of some routes, with a field for each quantity of their works. It refers to them.
Layer with_quantities(Layer layer, const std::vector<Route>& routes);

/// A layer for each schedule of the routes' works, with the rows of them all. They refer to the
/// set.
std::vector<Layer> works_layers(const RouteSet& set);

/// Takes a feature's route_id, its place in pixel coordinates, and its other values.
using WorksVisitor = std::function<void(double, const Line&, std::span<const Value>)>;

/// Visits the features of one such layer of a set's file, which may have been edited. Returns how
/// many have no route or no place; nothing if there is no such layer.
std::optional<std::size_t> read_works_layer(const Context& context, const std::string& path,
                                            const RouteSet& set, const std::string& layer,
                                            std::vector<std::string> fields, bool takes_lines,
                                            const WorksVisitor& visit);

} // namespace corridor
