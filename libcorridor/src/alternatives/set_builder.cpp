#include "alternatives/set_builder.hpp"

#include "alternatives/nearness.hpp"
#include "route/path.hpp"
#include "routing/grid_route.hpp"
#include "routing/router.hpp"

#include <deque>

namespace corridor {
namespace {

class SetBuilder {
  public:
    SetBuilder(const AlternativesProblem& problem, const std::vector<Path>& wanted)
        : m_problem(problem), m_objective(problem.objective), m_settings(m_objective.settings()),
          m_taken(problem),
          m_gauge(problem.gauge_of(m_settings.needs_headings() ? wanted
                                                               : std::vector<Path>{problem.best})) {
        take(problem.best);
    }

    void add(std::size_t index, const Path& wanted) {
        std::optional<Path> path = m_settings.needs_headings() ? fitted(index, wanted) : wanted;
        if (m_settings.needs_headings()) {
            PinchGauge::Change change =
                m_gauge.consider(index, m_problem.outline_of(path.value_or(m_problem.best)));
            m_gauge.apply(change);
        }
        if (path) {
            take(std::move(*path));
        }
    }

    std::vector<Route> routes(const std::string& method) const {
        const double optimum = plain_optimum(m_objective, m_problem.stops, m_problem.best_cost, 1);
        std::vector<Route> routes;
        for (const Path& path : m_taken.paths()) {
            Route route = priced_route(m_objective, path, m_problem.bend_cost(), method);
            route.stretch = stretch_of(route.price.cost, optimum);
            route.separation = m_problem.separation;
            routes.push_back(std::move(route));
        }
        rank_routes(routes);
        routes.erase(
            std::remove_if(routes.begin() + 1, routes.end(),
                           [this](const Route& route) { return !m_problem.allows(route); }),
            routes.end());
        return routes;
    }

  private:
    /// The first that is distinct and adds no pinch point, or else the one that adds least.
    std::optional<Path> fitted(std::size_t index, const Path& wanted) const {
        constexpr int most_attempts = 30;
        constexpr int most_pinched_attempts = 6;
        const Window all = m_objective.grid().window();
        std::vector<Surcharge> surcharges;
        surcharges.reserve(m_masks.size());
        for (const NearMask& mask : m_masks) {
            surcharges.push_back({&mask, 0});
        }
        const Region avoided = m_gauge.avoidance(index, all).cells;
        std::pair<double, std::optional<Path>> best{infinity, std::nullopt};
        for (int attempt = 0, pinched = 0;
             attempt < most_attempts && pinched < most_pinched_attempts && best.first > 0;
             ++attempt) {
            const Objective pushed = m_objective.with_ground(std::make_shared<CachedRaster>(
                raised_on(surcharged(m_objective.model().costs, surcharges, all), avoided,
                          10 * std::pow(3, pinched) * m_problem.cell_scale)));
            auto path = search_near(pushed, wanted, attempt);
            if (!path) {
                continue;
            }
            const std::vector<std::size_t> clashes = m_taken.clashes(*path);
            for (const std::size_t other : clashes) {
                double& amount = surcharges[other].amount;
                amount = std::max(amount * 1.7, 0.02 * m_problem.cell_scale);
            }
            if (clashes.empty()) {
                ++pinched;
                if (const double rise = m_gauge.consider(index, m_problem.outline_of(*path)).rise;
                    rise < best.first) {
                    best = {rise, std::move(path)};
                }
            }
        }
        return best.second;
    }

    void take(Path path) {
        if (m_settings.needs_headings()) {
            m_masks.emplace_back(m_objective.grid(),
                                 m_problem.separation + m_objective.grid().cell_size() / 2,
                                 cells_along(line_through(path)));
        }
        m_taken.add(std::move(path));
    }

    /// The band round the route widens with each attempt.
    std::optional<Path> search_near(const Objective& objective, const Path& route,
                                    int attempt) const {
        const double band = std::max({m_problem.separation / 2, m_settings.design.min_leg / 2,
                                      3 * objective.grid().cell_size()});
        const Objective near = objective.within(route, band * std::pow(1.15, attempt));
        return grid_route(near, m_problem.stops, {}, Context()).path;
    }

    const AlternativesProblem& m_problem;
    const Objective& m_objective;
    const RouteSettings& m_settings;

    DistinctRoutes m_taken;
    PinchGauge m_gauge; // of the routes as they are fitted, or yet to be
    std::deque<NearMask> m_masks;
};

} // namespace

std::vector<Route> build_route_set(const AlternativesProblem& problem, std::vector<Path> paths,
                                   const std::string& method,
                                   const std::function<void(double)>& progress) {
    std::stable_sort(paths.begin() + 1, paths.end(), [&](const Path& a, const Path& b) {
        return problem.price(a) < problem.price(b);
    });
    SetBuilder builder(problem, paths);
    for (std::size_t index = 1; index < paths.size(); ++index) {
        if (progress && problem.objective.settings().needs_headings()) {
            progress(static_cast<double>(index - 1) / static_cast<double>(paths.size()));
        }
        builder.add(index, paths[index]);
    }
    return builder.routes(method);
}

std::vector<Route> classic_alternatives(const AlternativesProblem& problem, ClassicMethod method,
                                        const Context& context) {
    const auto progress = [&context](double share) {
        context.progress("fitting the bends", share);
    };
    return method == ClassicMethod::gateway
               ? build_route_set(problem, gateway_alternatives(problem, context), "gateway",
                                 progress)
               : build_route_set(problem, penalty_alternatives(problem, context), "penalty",
                                 progress);
}

} // namespace corridor
