#include "alternatives/anneal/annealing.hpp"

#include "route/path.hpp"
#include "routing/router.hpp"
#include "search/model/moves.hpp"
#include "search/tiled/cheapest.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>

namespace corridor {
namespace {

/// Replaces the steps that the model does not allow, such as those too steep, by cheapest ways.
std::optional<Path> in_allowed_steps(const Objective& objective, const Path& cells) {
    const auto moves = moves_for(objective.model().neighbours);
    Path path{cells.front()};
    for (const Cell cell : std::span(cells).subspan(1)) {
        if (std::count(moves.begin(), moves.end(), cell - path.back()) > 0 &&
            objective.leg(path.back(), cell) < infinity) {
            path.push_back(cell);
        } else if (const auto way =
                       cheapest_path(objective.model(), Region(path.back()), Region(cell))) {
            path.insert(path.end(), way->path.begin() + 1, way->path.end());
        }
    }
    return path.back() == cells.back() ? std::optional(without_loops(path)) : std::nullopt;
}

} // namespace

void AnnealSettings::check_work(std::size_t moves_in_a_run) const {
    constexpr double most_moves = 1e11;
    const double moves = effort * static_cast<double>(moves_in_a_run * own_runs(1).size());
    if (moves > most_moves) {
        throw UsageError(fmt::format("these runs would make {:.3g} moves, and the limit is {:g}. "
                                     "Lower --runs, --effort or --chain-length, or give --shard.",
                                     moves, most_moves));
    }
}

Annealed joined(std::vector<Annealed> runs) {
    Annealed all;
    for (Annealed& run : runs) {
        std::move(run.routes.begin(), run.routes.end(), std::back_inserter(all.routes));
        std::move(run.chain.begin(), run.chain.end(), std::back_inserter(all.chain));
        all.trace.insert(all.trace.end(), run.trace.begin(), run.trace.end());
    }
    rank_routes(all.routes);
    return all;
}

std::vector<Path> initial_paths(const Objective& objective, const std::vector<Route>& routes,
                                const std::string& source) {
    const Grid& grid = objective.grid();
    const bool one_set = is_one_set(routes);
    std::vector<Path> paths;
    for (const Route& route : routes) {
        if (const auto obstacle =
                price_line(objective.surface(), route.line, objective.settings().pricing)
                    .obstacle) {
            throw DataError(
                fmt::format("{}: route {} {}. Redraw it there, or make one with corridor-bfs.",
                            source, route.id, describe(*obstacle, grid)));
        }
        Path cells = cells_along(route.line);
        const bool must_match = !paths.empty() && !one_set;
        if (must_match && cells.front() != paths.front().front()) {
            std::reverse(cells.begin(), cells.end());
        }
        if (must_match &&
            (cells.front() != paths.front().front() || cells.back() != paths.front().back())) {
            throw DataError(
                fmt::format("{}: route {} does not run from {} to {} as the first does. "
                            "Snap its ends to those, leave it out, or keep a set in a format with "
                            "fields, such as .gpkg.",
                            source, route.id, grid.describe(paths.front().front()),
                            grid.describe(paths.front().back())));
        }
        // Where the limits separate the ends, the search for the best route will say which.
        paths.push_back(in_allowed_steps(objective, cells).value_or(cells));
    }
    return paths;
}

} // namespace corridor
