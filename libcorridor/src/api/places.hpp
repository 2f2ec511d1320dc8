#pragma once

#include "files/place_finder.hpp"
#include "plan/site.hpp"

#include <corridor/plan/options.hpp>

namespace corridor {

/// It refers to `objective` and `context`.
PlaceFinder finder_for(const plan::Placing& placing, const Objective& objective,
                       const Context& context);

/// The start, the via places and the end, as far as they are given.
std::vector<Place> find_places(const plan::Places& places, const Objective& objective,
                               const Context& context);

/// In pixel coordinates. A pin that was rounded off a vertex of `routes` is put back on it.
Line find_pins(const plan::Places& places, const Site& site, const Context& context,
               std::span<const Route> routes = {});

/// The places of a search, which also gives `search` its pins. Throws UsageError without both ends.
std::vector<Place> find_stops(const plan::Places& places, const Site& site, RouteSettings& search,
                              const Context& context);

/// Throws UsageError if there are via places or pins, which `job` cannot pass.
void refuse_vias(const plan::Places& places, const char* job);

} // namespace corridor
