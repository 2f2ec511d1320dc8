#include "search/turns/heading_search.hpp"

#include "route/overlap.hpp"
#include "route/path.hpp"
#include "search/tiled/cheapest.hpp"
#include "search/tiled/totals.hpp"
#include "search/turns/heading_graph.hpp"

#include <fmt/core.h>

namespace corridor {
namespace {

/// Beyond so many states, it pays to work out the closer estimate.
constexpr std::size_t few_states = 1'000'000;
constexpr std::size_t most_states = 50'000'000;

/// What the limits are likely to add to the cost of the route that ignores them, at the most.
double usual_slack(const Objective& objective, const BendCost& bend_cost, const Found& unlimited) {
    const double length = std::max(ground_length(line_through(unlimited.path), objective.grid()),
                                   objective.grid().cell_size());
    const double turning = 8 * objective.design().min_leg + 16 * objective.grid().cell_size();
    return unlimited.total * (0.5 + turning / length) + 8 * bend_cost.most();
}

/// The last cell of a route from which there is no way on within the limits, if its start is such a
/// one. A search with these totals then ends at once, and cannot tell how far it would have come.
std::optional<Cell> last_dead_end(const HeadingTotals& totals, const Objective& objective,
                                  std::span<const Region> stops, const Path& route) {
    const std::vector<std::size_t> passed = passages(route, vias_of(stops));
    const auto is_dead_end = [&](std::size_t at) {
        const auto stage = std::upper_bound(passed.begin(), passed.end(), at) - passed.begin();
        for (int move = 0; move < objective.model().neighbours; ++move) {
            if (totals.at(route[at], stage, move) < infinity) {
                return false;
            }
        }
        return true;
    };
    if (!is_dead_end(0)) {
        return std::nullopt;
    }
    std::size_t last = route.size() - 1;
    while (!is_dead_end(last)) {
        --last;
    }
    return route[last];
}

/// The A* search's estimate of the cost from each cell to the end. Among many via points, each
/// stage's search goes back only some stages, and what it has come to then stands for the rest.
/// That is a lower bound too, and the work is linear in their number.
std::vector<CachedRasterPtr> estimates(const Objective& objective, std::span<const Region> stops,
                                       const Found& unlimited, double ceiling, bool is_first_look) {
    constexpr std::size_t stages_back = 5;
    if (!is_first_look || stops.size() <= stages_back + 1 ||
        std::ranges::any_of(vias_of(stops), [](const Region& via) { return via.size() > 1; })) {
        return onward_totals(objective.model(), stops, ceiling);
    }
    const std::vector<Path> sections = sections_between(unlimited.path, vias_of(stops));
    std::vector<double> to_the_end(sections.size() + 1);
    for (std::size_t stage = sections.size(); stage-- > 0;) {
        to_the_end[stage] = to_the_end[stage + 1] + objective.legs(sections[stage]);
    }
    const double slack =
        (ceiling - unlimited.total) * stages_back / static_cast<double>(sections.size());
    std::vector<double> caps(sections.size());
    for (std::size_t stage = 0; stage < caps.size(); ++stage) {
        caps[stage] = to_the_end[stage - std::min(stage, stages_back)] * (1 + 1e-9) + slack;
    }
    std::vector<CachedRasterPtr> onward = onward_totals(objective.model(), stops, caps);
    for (std::size_t stage = 0; stage < caps.size(); ++stage) {
        onward[stage] = std::make_shared<CachedRaster>(
            computed_raster(objective.grid(), [totals = onward[stage]->source(), cap = caps[stage]](
                                                  const Window& window, Plane<double> out) {
                totals->read(window, out);
                for_each_cell({0, 0, window.width(), window.height()},
                              [&](Cell cell) { out[cell] = std::min(out[cell], cap); });
            }));
    }
    return onward;
}

/// Looks ever farther afield, so that a short route costs what its own neighbourhood does. Nothing
/// if the states grow too many.
std::optional<HeadingResult> search_all(const Objective& objective, std::span<const Region> stops,
                                        const BendCost& bend_cost, const Found& unlimited,
                                        const SearchOptions& options) {
    const double slack = usual_slack(objective, bend_cost, unlimited);
    const std::array ceilings{unlimited.total + slack, unlimited.total + 8 * slack,
                              unlimited.total + 64 * slack, infinity};
    std::size_t widenings = 0;
    std::vector<CachedRasterPtr> onward;
    std::optional<HeadingTotals> totals;
    HeadingGraph::Problem problem{objective, stops, {}, bend_cost};
    problem.most_states = few_states;
    problem.progress = options.progress;
    HeadingResult result;
    while (true) {
        if (onward.empty()) {
            problem.ceiling = std::min(ceilings.at(widenings++), options.max_cost);
            problem.onward = onward =
                estimates(objective, stops, unlimited, problem.ceiling, widenings == 1);
        }
        HeadingGraph graph(problem);
        result.path = graph.search();
        if (result.path) {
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
        } else if (graph.overflowed()) {
            if (totals) {
                return std::nullopt;
            }
            problem.totals =
                &totals.emplace(objective, stops, bend_cost, std::min(ceilings[0], 1e300), options);
            problem.most_states = most_states;
            problem.progress = nullptr; // the totals are nearly all of the work
        } else if (graph.met_ceiling() && problem.ceiling < options.max_cost) {
            onward.clear();
        } else {
            result.blocked =
                totals ? last_dead_end(*totals, objective, stops, unlimited.path) : std::nullopt;
            result.blocked = result.blocked ? result.blocked : graph.nearest();
            return result;
        }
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

    std::optional<HeadingResult> result = search_all(objective, stops, bend_cost, *found, options);
    const Grid& grid = objective.grid();
    const double length = ground_length(line_through(unlimited), grid);
    double width = static_cast<double>(most_states) / objective.model().neighbours *
                   std::pow(grid.cell_size(), 2) / std::max(length, grid.cell_size());
    while (!result && width > grid.cell_size()) {
        width /= 2;
        result =
            search_all(objective.within(unlimited, width / 2), stops, bend_cost, *found, options);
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
