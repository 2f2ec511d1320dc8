#include "geos/enclosure.hpp"
#include "route/overlap.hpp"
#include "stats/distance_apart.hpp"
#include "stats/study.hpp"

#include <fmt/core.h>

namespace corridor {
namespace {

constexpr std::size_t largest_compared_group = 200;

void list_comparisons(Study& study, const Context& context, const Group& group) {
    if (group.members.size() > largest_compared_group) {
        context.warn(fmt::format("overlaps are left out where there are more than {} routes of one "
                                 "pair_id. Pick some with ogr2ogr -where, or give --no-overlap.",
                                 largest_compared_group));
        return;
    }
    for (auto first = group.members.begin(); first != group.members.end(); ++first) {
        for (auto second = first + 1; second != group.members.end(); ++second) {
            study.comparisons.push_back({*first, *second});
        }
    }
}

} // namespace

void choose_separations(Study& study, std::optional<double> separation) {
    for (Group& group : study.groups) {
        std::optional<double> chosen = separation;
        for (const std::size_t member : group.members) {
            chosen = chosen ? chosen : study.routes[member].route.separation;
        }
        group.separation = chosen.value_or(default_separation(
            study.routes[group.members.front()].route.line, study.inputs.grid()));
    }
}

void add_comparisons(Study& study, const Context& context, std::size_t in_detail) {
    const Grid& grid = study.inputs.grid();
    for (const Group& group : study.groups) {
        list_comparisons(study, context, group);
    }
    std::vector<Line> corners(study.routes.size());
    std::vector<std::optional<Vicinity>> vicinities(study.routes.size());
    parallel_for(study.routes.size(), context.threads(), [&](std::size_t index) {
        const Group& group = study.groups[study.routes[index].group];
        if (group.members.size() > 1 && group.members.size() <= largest_compared_group) {
            corners[index] = vertices_of(study.routes[index].route.line);
            vicinities[index].emplace(corners[index], group.separation, grid);
        }
    });
    parallel_for(study.comparisons.size(), context, "comparing", [&](std::size_t index) {
        Comparison& comparison = study.comparisons[index];
        const Line& a = corners[comparison.first];
        const Line& b = corners[comparison.second];
        comparison.overlap = std::max(vicinities[comparison.first]->share_inside(b),
                                      vicinities[comparison.second]->share_inside(a));
        const auto& members = study.groups[study.routes[comparison.first].group].members;
        if ((in_detail >= members.size() || comparison.second < members[in_detail]) && a != b) {
            comparison.area = area_between(a, b, grid);
            comparison.distance = greatest_distance_apart(a, b, grid);
        }
    });
    for (const Comparison& comparison : study.comparisons) {
        for (const std::size_t index : {comparison.first, comparison.second}) {
            std::optional<double>& largest = study.routes[index].largest_overlap;
            largest = std::max(largest.value_or(0), comparison.overlap);
        }
    }
}

} // namespace corridor
