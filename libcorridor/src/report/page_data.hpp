#pragma once

#include "report/page.hpp"
#include "report/scene.hpp"
#include "stats/result_table.hpp"

namespace corridor {

/// How many routes, from the first, have their works on the page.
std::size_t routes_with_works_shown(const Study& study);

/// Its label, or else its number.
std::string feature_name(const ScheduleEntry& entry);

/// What the page's scripts draw, as JSON that is safe inside a script element.
std::string page_data(const Study& study, const View& view, const Scene& scene, ResultTable layers,
                      const std::vector<TracedRun>& trace);

} // namespace corridor
