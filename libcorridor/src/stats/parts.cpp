#include "stats/parts.hpp"

namespace corridor {

bool prints(const PrintRequest& request, Part part, const Study& study) {
    if (request.part || request.format == Format::csv) {
        return part == request.part.value_or(Part::routes);
    }
    if (part == Part::networks || part == Part::network_rules) {
        return study.is_network;
    }
    if (part == Part::refusals || part == Part::break_even || part == Part::draws) {
        return part == Part::refusals ? study.refusal_radius > 0
                                      : part == Part::break_even && study.uncertainty;
    }
    if (request.format == Format::json || part == Part::routes) {
        return true;
    }
    if (part == Part::summary) {
        return study.routes.size() > study.groups.size();
    }
    return (part == Part::baseline || part == Part::pinch_points
                ? study.groups.size()
                : study.routes.size()) <= most_routes_in_full;
}

} // namespace corridor
