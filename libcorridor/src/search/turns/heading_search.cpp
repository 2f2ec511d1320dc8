#include "search/turns/heading_search.hpp"

#include "route/overlap.hpp"
#include "route/path.hpp"
#include "search/tiled/cheapest.hpp"
#include "search/tiled/totals.hpp"
#include "search/turns/heading_graph.hpp"

#include <fmt/core.h>

namespace corridor {
namespace {

std::optional<std::size_t> loop_between_stops(const Path& path,
                                              const std::vector<std::size_t>& stops) {
    std::optional<std::size_t> longest;
    for (std::size_t stop = 1; stop < stops.size(); ++stop) {
        longest = std::max(longest, longest_loop(std::span(path).subspan(
                                        stops[stop - 1], stops[stop] - stops[stop - 1] + 1)));
    }
    return longest;
}

/// Nothing if the states grow too many.
std::optional<HeadingResult> search_all(const Objective& objective, std::span<const Region> stops,
                                        std::span<const double> beyond, double bend_cost) {
    std::vector<RasterSourcePtr> onward;
    for (const Region& stop : stops.subspan(1)) {
        onward.push_back(accumulated_cost(objective.model(), Direction::backward, stop, infinity));
    }
    HeadingGraph::Problem problem{objective, stops, onward, beyond, bend_cost};
    HeadingResult result;
    while (true) {
        HeadingGraph graph(problem);
        result.path = graph.search();
        if (!result.path) {
            return graph.overflowed() ? std::nullopt : std::optional(result);
        }
        const auto loop = loop_between_stops(*result.path, graph.stop_indices());
        if (!loop) {
            return result;
        }
        if (result.inexact_reason.empty()) {
            result.inexact_reason =
                fmt::format("the cheapest way within the limits, at {:.9g}, loops across "
                            "itself, and the search for one that does not is not exact",
                            graph.total());
        }
        problem.memory = 2 * std::max(*loop, problem.memory);
    }
}

} // namespace

HeadingResult search_with_headings(const Objective& objective, std::span<const Region> stops,
                                   double bend_cost) {
    std::vector<double> beyond(stops.size() - 1);
    Path unlimited;
    for (std::size_t stop = beyond.size(); stop-- > 0;) {
        const auto found = cheapest_path(objective.model(), stops[stop], stops[stop + 1]);
        if (!found) {
            return {};
        }
        if (stop > 0) {
            beyond[stop - 1] = beyond[stop] + found->total;
        }
        unlimited.insert(unlimited.begin(), found->path.begin(), found->path.end());
    }
    std::optional<HeadingResult> result = search_all(objective, stops, beyond, bend_cost);
    const Grid& grid = objective.grid();
    const double length = ground_length(line_through(unlimited), grid);
    double width = static_cast<double>(HeadingGraph::most_states) / objective.model().neighbours *
                   std::pow(grid.cell_size(), 2) / std::max(length, grid.cell_size());
    while (!result && width > grid.cell_size()) {
        width /= 2;
        result = search_all(objective.within(unlimited, width / 2), stops, beyond, bend_cost);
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
