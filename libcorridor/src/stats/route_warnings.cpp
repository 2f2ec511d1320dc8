#include "stats/route_warnings.hpp"

#include "stats/dem_grade.hpp"

#include <fmt/core.h>

namespace corridor {

void warn_of_hidden_faults(const RouteSet& set, bool are_legs, const RasterSourcePtr& dem,
                           const Context& context) {
    for (std::size_t index = 0; index < set.routes.size(); ++index) {
        // Only grades and crossings can make a loop pay.
        const Route& route = set.routes[index];
        if (const auto place = !are_legs && (dem || route.crossings)
                                   ? self_crossing(route, set.grid)
                                   : std::nullopt) {
            context.warn(fmt::format(
                "route {} crosses itself near {}, as steps may where a loop eases a grade or "
                "squares a crossing. Give --straighten or --max-turn for one that does not.",
                index + 1, set.grid.describe(*place)));
            break;
        }
    }
    const auto own = set.design.max_grade < infinity ? OwnDem::of(dem, set.grid) : nullptr;
    for (std::size_t index = 0; own && index < set.routes.size(); ++index) {
        if (const auto steepest = own->steepest(set.routes[index].line)) {
            warn_of_grade(static_cast<std::int64_t>(index) + 1, *steepest, set.design.max_grade,
                          set.grid, context);
        }
    }
}

} // namespace corridor
