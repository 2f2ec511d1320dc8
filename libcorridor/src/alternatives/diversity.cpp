#include "alternatives/diversity.hpp"

#include "route/path.hpp"
#include "search/model/terms.hpp"
#include "search/tiled/cheapest.hpp"

#include <fmt/core.h>

namespace corridor {

void Diversity::check_ranges() const {
    counts.check("routes", count);
    any_distance.check("separation", separation);
    any_distance.check("fallback", fallback);
    Range{0, 1, "from 0 to 1, or from 0% to 100%"}.check("max-overlap", max_overlap);
    Range{1, infinity, "1 or more. For a fifth over route 1, give 1.2 or 20%"}.check("max-stretch",
                                                                                     max_stretch);
}

AlternativesProblem::AlternativesProblem(const Objective& on, std::span<const Region> places,
                                         BestRoute first, const Diversity& wanted, double cap)
    : objective(on), stops(places), best(std::move(first.path)),
      alignment(std::move(first.alignment)),
      count(static_cast<std::size_t>(wanted.count.value_or(Diversity::usual_count))),
      separation(wanted.separation.value_or(default_separation(line_through(best), on.grid()))),
      max_overlap(wanted.max_overlap), max_stretch(wanted.max_stretch), max_cost(cap),
      best_cost(price(best)) {
    const double steps = on.settings().pricing.step_cost == StepCost::cell
                             ? static_cast<double>(best.size() - 1)
                             : ground_length(line_through(best), on.grid());
    route_scale = best_cost > 0 ? best_cost : std::max(steps, 1.0);
    cell_scale = steps > 0 ? route_scale / steps : 1;
    if (alignment) {
        // Alternatives stray farther than the best alignment could.
        const Window& window = alignment->ground->window();
        const int half = index_of(alignment->length / 2);
        const Window wider = window.joined(alignment->band->bounds().grown(
            Cell{half, half} + on.grid().reach(separation * static_cast<double>(count) +
                                                   3 * wanted.fallback.value_or(0),
                                               window)));
        alignment = std::make_shared<AlignmentProblem>(alignment->within(wider));
    }
}

double AlternativesProblem::price(const Path& path) const {
    return alignment ? objective.total(path, alignment->bend_cost) : objective.legs(path);
}

double AlternativesProblem::highest_allowed() const {
    if (objective.settings().needs_headings()) {
        return infinity;
    }
    return std::min(max_stretch < infinity ? best_cost * max_stretch * (1 + limit_tolerance)
                                           : infinity,
                    alignment && !objective.design().bend_cost ? infinity : max_cost);
}

bool AlternativesProblem::allows(const Route& route) const {
    // A bend cost that was not given does not count against the cap.
    const double capped =
        route.minimised() -
        (route.bend_cost
             ? *route.bend_cost * static_cast<double>(route.layout(objective.grid()).bends.size())
             : 0);
    return 1 + route.extra.value_or(infinity) <= max_stretch * (1 + limit_tolerance) &&
           capped <= max_cost;
}

std::optional<Found> AlternativesProblem::search(RasterSourcePtr costs,
                                                 std::span<const Region> places,
                                                 int threads) const {
    StepModel model = objective.model();
    model.costs = std::move(costs);
    auto found = cheapest_path_via(model, places, {.threads = threads});
    if (found && found->has_ties) {
        model.terms.push_back(tie_breaking_term(objective.grid(), found->path, found->total));
        found->path = cheapest_path_via(model, places, {.threads = threads}).value().path;
    }
    return found;
}

PinchGauge AlternativesProblem::gauge_of(const std::vector<Path>& paths, double weight) const {
    std::vector<Line> lines;
    for (const Path& path : fallback.radius > 0 ? std::span(paths) : std::span<const Path>()) {
        lines.push_back(outline_of(path));
    }
    return {fallback, objective.grid(), lines, weight};
}

void AlternativesProblem::trim_to_ends(Path& path) const {
    const std::vector<std::size_t> passed = passages(path, vias());
    const auto end =
        std::find_if(path.begin() + static_cast<std::ptrdiff_t>(passed.empty() ? 0 : passed.back()),
                     path.end(), [this](Cell cell) { return stops.back().contains(cell); });
    path.erase(end + 1, path.end());
    const auto start =
        std::find_if(passed.empty() ? path.rbegin()
                                    : path.rend() - 1 - static_cast<std::ptrdiff_t>(passed.front()),
                     path.rend(), [this](Cell cell) { return stops.front().contains(cell); });
    path.erase(path.begin(), start.base() - 1);
}

std::vector<std::size_t> DistinctRoutes::clashes(const Path& path) const {
    const Line line = m_objective.line_of(path);
    std::optional<Vicinity> own;
    std::vector<std::size_t> found;
    for (std::size_t other = 0; other < m_paths.size(); ++other) {
        bool clash = path == m_paths[other] ||
                     m_vicinities[other].share_inside(line) > m_problem.max_overlap;
        if (!clash) {
            if (!own) {
                own.emplace(line, m_problem.separation, m_objective.grid());
            }
            clash = own->share_inside(m_lines[other]) > m_problem.max_overlap;
        }
        if (clash) {
            found.push_back(other);
        }
    }
    return found;
}

void DistinctRoutes::add(Path path) {
    m_vicinities.emplace_back(m_lines.emplace_back(m_objective.line_of(path)), m_problem.separation,
                              m_objective.grid());
    m_paths.push_back(std::move(path));
}

std::vector<Path> pick_distinct(const AlternativesProblem& problem, std::vector<Path> candidates,
                                std::size_t preferred) {
    std::vector<std::pair<double, std::size_t>> order;
    for (std::size_t index = 0; index < candidates.size(); ++index) {
        order.emplace_back(problem.price(candidates[index]), index);
    }
    std::sort(order.begin() + static_cast<std::ptrdiff_t>(preferred), order.end());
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

void warn_of_shortfall(const Diversity& wanted, double max_cost, const Objective& objective,
                       std::size_t found, const Context& context) {
    if (std::cmp_less(found, wanted.count.value())) {
        std::string caps;
        if (wanted.max_stretch < infinity) {
            caps += fmt::format(", raise --max-stretch ({:g})", wanted.max_stretch);
        }
        if (max_cost < infinity) {
            caps += fmt::format(", raise --max-cost ({:g})", max_cost);
        }
        context.warn(fmt::format("found only {} of the {} routes asked for. To get more, {}lower "
                                 "--separation ({:.6g} m){} or raise --max-overlap ({:g}).",
                                 found, *wanted.count,
                                 objective.surface().corridor() ? "widen the corridor, " : "",
                                 wanted.separation.value(), caps, wanted.max_overlap));
    }
}

void warn_of_shortfall(const AlternativesProblem& problem, std::size_t found,
                       const Context& context) {
    warn_of_shortfall({static_cast<int>(problem.count), problem.separation, problem.max_overlap,
                       problem.max_stretch},
                      problem.max_cost, problem.objective, found, context);
}

} // namespace corridor
