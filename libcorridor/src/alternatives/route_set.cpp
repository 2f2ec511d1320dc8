#include "alternatives/route_set.hpp"

#include "alternatives/gateway.hpp"
#include "alternatives/nearness.hpp"
#include "alternatives/penalty.hpp"
#include "route/path.hpp"
#include "routing/grid_route.hpp"
#include "routing/router.hpp"

#include <deque>

namespace corridor {
namespace {

class SetBuilder {
  public:
    explicit SetBuilder(const AlternativesProblem& problem)
        : m_problem(problem), m_objective(problem.objective), m_settings(m_objective.settings()),
          m_taken(problem) {
        take(problem.best);
    }

    void add(const Path& wanted) {
        if (!m_settings.needs_headings()) {
            take(wanted);
            return;
        }
        constexpr int most_attempts = 30;
        std::vector<Surcharge> surcharges;
        for (const NearMask& mask : m_masks) {
            surcharges.push_back({&mask, 0});
        }
        for (int attempt = 0; attempt < most_attempts; ++attempt) {
            const Objective pushed = m_objective.with_ground(std::make_shared<CachedRaster>(
                surcharged(m_objective.model().costs, surcharges, m_objective.grid().window())));
            auto path = search_near(pushed, wanted, attempt);
            if (!path) {
                continue;
            }
            const std::vector<std::size_t> clashes = m_taken.clashes(*path);
            if (clashes.empty()) {
                take(std::move(*path));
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
            m_objective.has_plain_search() && m_problem.vias().empty()
                ? m_problem.best_cost
                : plain_optimum(m_objective, m_problem.stops.front(), m_problem.stops.back(), 1);
        std::vector<Route> routes;
        for (const Path& path : m_taken.paths()) {
            Route route = priced_route(m_objective, path, m_problem.bend_cost, method);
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
        const double band = std::max({m_problem.separation / 2, m_settings.limits.min_leg / 2,
                                      3 * objective.grid().cell_size()});
        const Objective near = objective.within(route, band * std::pow(1.15, attempt));
        return grid_route(near, m_problem.stops, {}, Context()).path;
    }

    const AlternativesProblem& m_problem;
    const Objective& m_objective;
    const RouteSettings& m_settings;

    DistinctRoutes m_taken;
    std::deque<NearMask> m_masks;
};

} // namespace

std::vector<Route> build_route_set(const AlternativesProblem& problem, std::vector<Path> paths,
                                   const std::string& method,
                                   const std::function<void(double)>& progress) {
    std::stable_sort(paths.begin() + 1, paths.end(), [&](const Path& a, const Path& b) {
        return problem.price(a) < problem.price(b);
    });
    SetBuilder builder(problem);
    for (std::size_t index = 1; index < paths.size(); ++index) {
        if (progress && problem.objective.settings().needs_headings()) {
            progress(static_cast<double>(index - 1) / static_cast<double>(paths.size()));
        }
        builder.add(paths[index]);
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
