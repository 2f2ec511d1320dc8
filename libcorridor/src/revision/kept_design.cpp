#include "revision/kept_design.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace corridor {

std::vector<Curve> kept_curves(const Route& revised, const Route& old, const Grid& grid) {
    const Line& line = revised.line;
    std::vector<Curve> curves;
    std::size_t reached = 0;
    const auto add_arcs = [&](std::size_t last) {
        if (!revised.is_polygonal && last > reached + 1) {
            const Line part(&line[reached], &line[last] + 1);
            for (Curve arc : curves_in(Layout(part, grid, revised.rounding), part, grid)) {
                arc.first += reached;
                arc.last += reached;
                curves.push_back(arc);
            }
        }
    };
    for (const Curve& curve : old.curves) {
        const auto vertices =
            std::span(old.line).subspan(curve.first, curve.last + 1 - curve.first);
        if (const auto found = std::ranges::search(std::span(line).subspan(reached), vertices);
            !found.empty()) {
            const auto first = static_cast<std::size_t>(&found.front() - line.data());
            add_arcs(first);
            reached = first + vertices.size() - 1;
            curves.push_back({first, reached, curve.first_radius, curve.last_radius});
        }
    }
    if (!curves.empty()) {
        add_arcs(line.size() - 1);
    }
    return curves;
}

void keep_design(Route& revised, const Route& old, const Context& context) {
    revised.name = old.name;
    revised.first_station = revised.line.front() == old.line.front() ? old.first_station : 0;
    if (old.profile.empty() || revised.works) {
        return;
    }
    if (revised.line == revised.revision.value().previous) {
        revised.line = old.line;
        revised.on_map = old.on_map;
        revised.curves = old.curves;
        revised.levels = old.levels;
        revised.profile = old.profile;
    } else {
        context.warn(
            fmt::format("route {} has a new plan, which its profile does not fit, so it has "
                        "no levels. Give it a profile with corridor-profile.",
                        old.id));
    }
}

} // namespace corridor
