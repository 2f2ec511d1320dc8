#include "alternatives/diversity.hpp"

#include <fmt/core.h>

namespace corridor {

AlternativesProblem::AlternativesProblem(const Objective& on, Path first, const Diversity& wanted)
    : objective(on), best(std::move(first)), count(static_cast<std::size_t>(wanted.count)),
      separation(wanted.separation.value_or(default_separation(line_through(best), on.grid()))),
      max_overlap(wanted.max_overlap), max_stretch(wanted.max_stretch), best_cost(on.legs(best)) {
    const double steps = on.settings().pricing.step_cost == StepCost::cell
                             ? static_cast<double>(best.size() - 1)
                             : ground_length(line_through(best), on.grid());
    route_scale = best_cost > 0 ? best_cost : std::max(steps, 1.0);
    cell_scale = steps > 0 ? route_scale / steps : 1;
}

std::optional<Found> AlternativesProblem::search(RasterSourcePtr costs, Cell from, Cell to,
                                                 int threads) const {
    StepModel model = objective.model();
    model.costs = std::move(costs);
    return cheapest_path(model, Region(from), Region(to), {.threads = threads});
}

std::vector<std::size_t> DistinctRoutes::clashes(const Path& path) const {
    const Line line = line_through(path);
    std::optional<Vicinity> own;
    std::vector<std::size_t> found;
    for (std::size_t other = 0; other < m_paths.size(); ++other) {
        bool clash =
            path == m_paths[other] || m_vicinities[other].share_inside(line) > m_max_overlap;
        if (!clash) {
            if (!own) {
                own.emplace(line, m_separation, m_grid);
            }
            clash = own->share_inside(line_through(m_paths[other])) > m_max_overlap;
        }
        if (clash) {
            found.push_back(other);
        }
    }
    return found;
}

void DistinctRoutes::add(Path path) {
    m_vicinities.emplace_back(line_through(path), m_separation, m_grid);
    m_paths.push_back(std::move(path));
}

std::vector<Path> pick_distinct(const AlternativesProblem& problem, std::vector<Path> candidates) {
    std::vector<std::pair<double, std::size_t>> order;
    for (std::size_t index = 0; index < candidates.size(); ++index) {
        order.emplace_back(problem.objective.legs(candidates[index]), index);
    }
    std::sort(order.begin(), order.end());
    DistinctRoutes taken(problem);
    taken.add(problem.best);
    for (const auto& [cost, index] : order) {
        if (taken.size() < problem.count && cost < infinity && cost <= problem.highest_allowed() &&
            taken.clashes(candidates[index]).empty()) {
            taken.add(std::move(candidates[index]));
        }
    }
    return taken.paths();
}

void warn_of_shortfall(const AlternativesProblem& problem, std::size_t found,
                       const Context& context) {
    if (found < problem.count) {
        context.warn(
            fmt::format("found only {} of the {} routes asked for. To get more, {}lower "
                        "--separation ({:.6g} m){} or raise --max-overlap ({:g}).",
                        found, problem.count,
                        problem.objective.surface().corridor() ? "widen the corridor, " : "",
                        problem.separation,
                        problem.max_stretch < infinity
                            ? fmt::format(", raise --max-stretch ({:g})", problem.max_stretch)
                            : "",
                        problem.max_overlap));
    }
}

} // namespace corridor
