#pragma once

#include "base/context.hpp"
#include "route/route.hpp"

// What a revision keeps of a designed route, such as one from LandXML, besides its vertices.
namespace corridor {

/// The curves of a revised route: those of the old one that it has whole, and the arcs between.
/// None if it has none of the old one's.
std::vector<Curve> kept_curves(const Route& revised, const Route& old, const Grid& grid);

/// Gives a revised route the old one's name and first station, and its profile if the plan is the
/// same. Warns if that is lost.
void keep_design(Route& revised, const Route& old, const Context& context);

} // namespace corridor
