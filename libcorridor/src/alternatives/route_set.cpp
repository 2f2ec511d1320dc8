#include "alternatives/route_set.hpp"

#include "alternatives/gateway.hpp"
#include "alternatives/nearness.hpp"
#include "alternatives/penalty.hpp"
#include "route/path.hpp"
#include "routing/router.hpp"

#include <deque>

namespace corridor {
namespace {

class SetBuilder {
  public:
    explicit SetBuilder(const AlternativesProblem& problem)
        : m_problem(problem), m_objective(problem.objective), m_settings(m_objective.settings()),
          m_bend_cost(bend_cost_for(m_objective, problem.best)), m_taken(problem) {
        take(built_route(m_objective, problem.best, m_bend_cost));
    }

    void add(const Path& wanted) {
        if (!m_settings.needs_headings() && !m_settings.straighten) {
            m_taken.add(wanted);
            return;
        }
        // Straightening under a surcharge comes first, since it keeps closest to the route.
        constexpr int attempts_on_the_route = 12;
        constexpr int most_attempts = 30;
        std::vector<Surcharge> surcharges;
        for (const NearMask& mask : m_masks) {
            surcharges.push_back({&mask, 0});
        }
        for (int attempt = 0; attempt < most_attempts; ++attempt) {
            const Objective pushed = m_objective.with_ground(std::make_shared<CachedRaster>(
                surcharged(m_objective.model().costs, surcharges, m_objective.grid().window())));
            const bool searches = m_settings.needs_headings() || attempt >= attempts_on_the_route;
            const auto on_grid = searches ? search_near(pushed, wanted, attempt) : wanted;
            if (!on_grid) {
                continue;
            }
            Path path = built_route(pushed, *on_grid, m_bend_cost);
            const std::vector<std::size_t> clashes = m_taken.clashes(path);
            if (clashes.empty()) {
                take(std::move(path));
                return;
            }
            for (const std::size_t other : clashes) {
                double& amount = surcharges[other].amount;
                amount = std::max(amount * 1.7, 0.02 * m_problem.cell_scale);
            }
        }
    }

    std::vector<Route> routes(const std::string& method) const {
        const double optimum =
            m_objective.has_plain_search()
                ? m_problem.best_cost
                : plain_optimum(m_objective, m_problem.stops.front(), m_problem.stops.back(), 1);
        std::vector<Route> routes;
        for (const Path& path : m_taken.paths()) {
            Route route = priced_route(m_objective, path, m_bend_cost, method);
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
    void take(Path path) {
        m_masks.emplace_back(m_objective.grid(),
                             m_problem.separation + m_objective.grid().cell_size() / 2,
                             cells_along(line_through(path)));
        m_taken.add(std::move(path));
    }

    /// The band round the route widens with each attempt.
    std::optional<Path> search_near(const Objective& objective, const Path& route,
                                    int attempt) const {
        const double band = std::max({m_problem.separation / 2, m_settings.limits.min_leg / 2,
                                      3 * objective.grid().cell_size()});
        const Objective near = objective.within(route, band * std::pow(1.15, attempt));
        return grid_route(near, m_problem.stops, {}, Context());
    }

    const AlternativesProblem& m_problem;
    const Objective& m_objective;
    const RouteSettings& m_settings;
    double m_bend_cost;
    DistinctRoutes m_taken;
    std::deque<NearMask> m_masks;
};

} // namespace

std::vector<Route> build_route_set(const AlternativesProblem& problem, std::vector<Path> paths,
                                   const std::string& method) {
    std::stable_sort(paths.begin() + 1, paths.end(), [&](const Path& a, const Path& b) {
        return problem.objective.legs(a) < problem.objective.legs(b);
    });
    SetBuilder builder(problem);
    for (const Path& path : std::span(paths).subspan(1)) {
        builder.add(path);
    }
    return builder.routes(method);
}

std::vector<Route> classic_alternatives(const AlternativesProblem& problem, ClassicMethod method,
                                        const Context& context) {
    return method == ClassicMethod::gateway
               ? build_route_set(problem, gateway_alternatives(problem, context), "gateway")
               : build_route_set(problem, penalty_alternatives(problem, context), "penalty");
}

} // namespace corridor
