#include "alternatives/anneal/annealing.hpp"

#include "route/layout.hpp"
#include "route/path.hpp"
#include "search/alignment/improvement.hpp"
#include "search/model/stencil.hpp"
#include "search/tiled/cheapest.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>

namespace corridor {
namespace {

/// Replaces the steps that the model does not allow, such as those too steep, by cheapest ways.
std::optional<Path> in_allowed_steps(const Objective& objective, const Path& cells,
                                     std::span<const Region> vias) {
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
    return path.back() == cells.back() && passages(path, vias).size() == vias.size()
               ? std::optional(without_loops(path, vias))
               : std::nullopt;
}

} // namespace

std::vector<double> Schedule::temperatures() const {
    if (!(first > last && cooling < 1)) {
        throw UsageError(fmt::format("the temperature must fall: --t0 ({:g}) must be above --tf "
                                     "({:g}), and --beta ({:g}) below 1.",
                                     first, last, cooling));
    }
    const double steps = std::log(last / first) / std::log(cooling);
    if (steps > 1e6 || steps * chain_length > 1e9) {
        throw UsageError(
            fmt::format("this schedule has {:.3g} temperatures and {:.3g} moves, and the "
                        "limits are a million and a billion. Lower --beta or --chain-length.",
                        steps, steps * chain_length));
    }
    std::vector<double> all;
    for (double temperature = first; temperature > last; temperature *= cooling) {
        all.push_back(temperature);
    }
    return all;
}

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

std::vector<Line> initial_lines(const Objective& objective, const std::vector<Route>& routes,
                                std::span<const Region> vias, const std::string& source) {
    const Grid& grid = objective.grid();
    const bool one_set = is_one_set(routes);
    std::vector<Line> lines;
    Path first;
    for (const Route& route : routes) {
        if (const auto obstacle =
                price_line(objective.surface(), route.line, objective.settings().pricing)
                    .obstacle) {
            throw DataError(
                fmt::format("{}: route {} {}. Redraw it there, or make one with corridor-bfs.",
                            source, route.id, describe(*obstacle, grid)));
        }
        Line line = route.line;
        Path cells = cells_along(line);
        const bool must_match = !lines.empty() && !one_set;
        if (must_match && cells.front() != first.front()) {
            std::reverse(cells.begin(), cells.end());
            std::reverse(line.begin(), line.end());
        }
        if (must_match && (cells.front() != first.front() || cells.back() != first.back())) {
            throw DataError(fmt::format(
                "{}: route {} does not run from {} to {} as the first does. "
                "Snap its ends to those, leave it out, or keep a set in a format with "
                "fields, such as .gpkg.",
                source, route.id, grid.describe(first.front()), grid.describe(first.back())));
        }
        if (const std::size_t passed = passages(cells, vias).size(); passed < vias.size()) {
            throw DataError(fmt::format("{}: route {} does not pass --via place {}. Redraw it "
                                        "through there, in order, or give --from and --to instead.",
                                        source, route.id, passed + 1));
        }
        if (lines.empty()) {
            first = cells;
        }
        lines.push_back(std::move(line));
    }
    return lines;
}

Path as_steps(const Objective& objective, const Line& line, std::span<const Region> vias) {
    const Path cells = without_loops(cells_along(line), vias);
    // Where the limits separate the ends, the search for the best route will say which.
    return in_allowed_steps(objective, cells, vias).value_or(cells);
}

Path as_alignment(const AlternativesProblem& problem, const Line& line) {
    const AlignmentProblem& alignment = *problem.alignment;
    Path path = alignment.rules.anchors().vertices_of(vertex_cells(line, problem.objective.grid()));
    const Window& window = alignment.ground->window();
    const bool is_in_legs = 4 * path.size() < cells_along(line).size() || path.size() == 2;
    if (!is_in_legs || alignment.as_alignment(path).empty()) {
        const double room =
            (3 + alignment.rules.shortest_useful_leg() / 2) * problem.objective.grid().cell_size();
        path = alignment.rules.path_of(
            aligned_near(alignment, without_loops(cells_along(line), problem.vias()), room,
                         problem.objective.settings().effort / 50));
    }
    return path.size() > 1 && window.joined(bounds_of(path)) == window ? path : Path();
}

} // namespace corridor
