#include "search/turns/heading_search.hpp"

#include "route/overlap.hpp"
#include "route/path.hpp"
#include "search/tiled/totals.hpp"
#include "search/tiled/via.hpp"
#include "search/turns/heading_graph.hpp"

#include <fmt/core.h>

namespace corridor {
namespace {

/// The longest loop that is left when the path is cut, as favourably as can be, at a cell of each
/// via place. A later cut is never worse for what follows, so each is as late as it can be.
std::optional<std::size_t> loop_between_stops(const Path& path, std::span<const Region> stops) {
    std::vector<std::size_t> latest(stops.size(), path.size() - 1);
    for (std::size_t stop = stops.size() - 1; stop-- > 1;) {
        for (latest[stop] = latest[stop + 1]; !stops[stop].contains(path[latest[stop]]);) {
            --latest[stop];
        }
    }
    std::optional<std::size_t> longest;
    std::size_t first = 0;
    const auto loop_until = [&](std::size_t last) {
        return longest_loop(std::span(path).subspan(first, last - first + 1));
    };
    for (std::size_t stop = 1; stop < stops.size(); ++stop) {
        std::vector<std::size_t> cuts;
        for (std::size_t at = stop + 1 < stops.size() ? first : latest[stop]; at <= latest[stop];
             ++at) {
            if (stops[stop].contains(path[at])) {
                cuts.push_back(at);
            }
        }
        const std::size_t cut = *std::prev(std::partition_point(
            cuts.begin() + 1, cuts.end(), [&](std::size_t at) { return !loop_until(at); }));
        longest = std::max(longest, loop_until(cut));
        first = cut;
    }
    return longest;
}

/// Nothing if the states grow too many.
std::optional<HeadingResult> search_all(const Objective& objective, std::span<const Region> stops,
                                        double bend_cost) {
    const std::vector<CachedRasterPtr> onward = onward_totals(objective.model(), stops, infinity);
    HeadingGraph::Problem problem{objective, stops, onward, bend_cost};
    HeadingResult result;
    while (true) {
        HeadingGraph graph(problem);
        result.path = graph.search();
        if (!result.path) {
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
        problem.memory = 2 * std::max(*loop, problem.memory);
    }
}

} // namespace

HeadingResult search_with_headings(const Objective& objective, std::span<const Region> stops,
                                   double bend_cost) {
    const auto found = cheapest_path_via(objective.model(), stops);
    if (!found) {
        return {};
    }
    const Path& unlimited = found->path;

    std::optional<HeadingResult> result = search_all(objective, stops, bend_cost);
    const Grid& grid = objective.grid();
    const double length = ground_length(line_through(unlimited), grid);
    double width = static_cast<double>(HeadingGraph::most_states) / objective.model().neighbours *
                   std::pow(grid.cell_size(), 2) / std::max(length, grid.cell_size());
    while (!result && width > grid.cell_size()) {
        width /= 2;
        result = search_all(objective.within(unlimited, width / 2), stops, bend_cost);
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
