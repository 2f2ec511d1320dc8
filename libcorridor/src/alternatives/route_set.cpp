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
    explicit SetBuilder(const Choice& choice)
        : m_choice(choice), m_terrain(choice.terrain), m_settings(m_terrain.settings()),
          m_bend_cost(bend_cost_for(m_terrain, choice.best)), m_taken(choice) {
        take(built_route(m_terrain, choice.best, m_bend_cost));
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
            const Terrain pushed = m_terrain.with_ground(std::make_shared<Surface>(
                surcharged(m_terrain.model().costs, surcharges, m_terrain.grid().window())));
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
                amount = std::max(amount * 1.7, 0.02 * m_choice.cell_scale);
            }
        }
    }

    std::vector<Route> routes(const std::string& method) const {
        const double optimum = m_settings.has_plain_search()
                                   ? m_choice.best_cost
                                   : plain_optimum(m_terrain, Region(m_choice.best.front()),
                                                   Region(m_choice.best.back()), 1);
        std::vector<Route> routes;
        for (const Path& path : m_taken.paths()) {
            Route route = priced_route(m_terrain, path, m_bend_cost, method);
            route.stretch = stretch_of(route.price.cost, optimum);
            if (routes.empty() || m_choice.max_stretch == infinity ||
                route.price.cost <= optimum * m_choice.max_stretch) {
                routes.push_back(std::move(route));
            }
        }
        sort_by_cost(routes);
        return routes;
    }

  private:
    void take(Path path) {
        m_masks.emplace_back(m_terrain.grid(),
                             m_choice.separation + m_terrain.grid().cell_size() / 2,
                             cells_along(line_through(path)));
        m_taken.add(std::move(path));
    }

    /// The band round the route widens with each attempt.
    std::optional<Path> search_near(const Terrain& terrain, const Path& route, int attempt) const {
        const double band = std::max({m_choice.separation / 2, m_settings.limits.min_leg / 2,
                                      3 * terrain.grid().cell_size()});
        const Terrain near = terrain.within(route, band * std::pow(1.15, attempt));
        return grid_route(near, std::array{Region(route.front()), Region(route.back())}, {}, Job());
    }

    const Choice& m_choice;
    const Terrain& m_terrain;
    const RouteSettings& m_settings;
    double m_bend_cost;
    DistinctRoutes m_taken;
    std::deque<NearMask> m_masks;
};

} // namespace

std::vector<Route> build_route_set(const Choice& choice, std::vector<Path> paths,
                                   const std::string& method) {
    std::stable_sort(paths.begin() + 1, paths.end(), [&](const Path& a, const Path& b) {
        return choice.terrain.legs(a) < choice.terrain.legs(b);
    });
    SetBuilder builder(choice);
    for (const Path& path : std::span(paths).subspan(1)) {
        builder.add(path);
    }
    return builder.routes(method);
}

std::vector<Route> classic_alternatives(const Choice& choice, ClassicMethod method,
                                        const Job& job) {
    return method == ClassicMethod::gateway
               ? build_route_set(choice, gateway_alternatives(choice, job), "gateway")
               : build_route_set(choice, penalty_alternatives(choice, job), "penalty");
}

} // namespace corridor
