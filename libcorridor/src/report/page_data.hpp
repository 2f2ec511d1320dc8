#pragma once

#include "report/page.hpp"
#include "report/scene.hpp"

namespace corridor {

/// How many routes, from the first, have their towers on the page.
std::size_t routes_with_towers_shown(const Study& study);

/// What the page's scripts draw, as JSON that is safe inside a script element.
std::string page_data(const Study& study, const View& view, const Scene& scene,
                      const std::vector<TracedRun>& trace);

} // namespace corridor
