#include "search/turns/heading_search.hpp"

#include "route/overlap.hpp"
#include "route/passage.hpp"
#include "route/path.hpp"
#include "search/tiled/totals.hpp"
#include "search/tiled/via.hpp"
#include "search/turns/heading_graph.hpp"

#include <fmt/core.h>

#include <utility>

namespace corridor {
namespace {

/// Nothing if the states grow too many.
std::optional<HeadingResult> search_all(const Objective& objective, std::span<const Region> stops,
                                        const BendCost& bend_cost, const SearchOptions& options) {
    const std::vector<CachedRasterPtr> onward =
        onward_totals(objective.model(), stops, options.max_cost);
    HeadingGraph::Problem problem{objective, stops, onward, bend_cost, options};
    HeadingResult result;
    while (true) {
        HeadingGraph graph(problem);
        result.path = graph.search();
        if (!result.path) {
            result.blocked = graph.nearest();
            return graph.overflowed() ? std::nullopt : std::optional(result);
        }
        const auto loop = loop_between_stops(*result.path, stops);
        if (!loop) {
            return result;
        }
        if (result.inexact_reason.empty()) {
            result.inexact_reason =
                fmt::format("the cheapest way within the limits, at {:.9g}, loops across "
                            "itself, and the search for one that does not is not exact",
                            graph.total());
        }
        // This ends, since a route that is no longer than the memory has no loop.
        problem.memory = 2 * std::max(*loop, problem.memory);
    }
}

} // namespace

HeadingResult search_with_headings(const Objective& objective, std::span<const Region> stops,
                                   const BendCost& bend_cost, const SearchOptions& options) {
    const auto found =
        cheapest_path_via(objective.model(), stops, {options.max_cost, options.threads});
    if (!found) {
        return {};
    }
    const Path& unlimited = found->path;

    std::optional<HeadingResult> result = search_all(objective, stops, bend_cost, options);
    const Grid& grid = objective.grid();
    const double length = ground_length(line_through(unlimited), grid);
    double width = static_cast<double>(HeadingGraph::most_states) / objective.model().neighbours *
                   std::pow(grid.cell_size(), 2) / std::max(length, grid.cell_size());
    while (!result && width > grid.cell_size()) {
        width /= 2;
        result = search_all(objective.within(unlimited, width / 2), stops, bend_cost, options);
        if (result) {
            result->inexact_reason =
                fmt::format("the search was held to a band {:.0f} m wide round the "
                            "route that ignores turns, and is exact only in there",
                            width);
        }
    }
    return result.value_or(HeadingResult{{}, "the route is too long to search with its turns"});
}

} // namespace corridor
