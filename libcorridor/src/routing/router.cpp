#include "routing/router.hpp"

#include "route/path.hpp"
#include "routing/no_route.hpp"
#include "search/alignment/straighten.hpp"
#include "search/turns/heading_search.hpp"

#include <corridor/grid/error.hpp>

namespace corridor {
namespace {

double bends_in(const Path& path) {
    return static_cast<double>(std::max<std::size_t>(corners_of(path).size(), 2) - 2);
}

SearchLimits limits_for(const Job& job, double max_cost = infinity) {
    return {max_cost, job.threads(), [&job](double share) { job.progress("searching", share); },
            true};
}

/// Costs of 1 wherever other costs are passable.
class Passable : public Field {
  public:
    explicit Passable(FieldPtr costs) : Field(costs->grid()), m_costs(std::move(costs)) {}

    void read(const Window& window, Plane<double> out) const override {
        m_costs->read(window, out);
        for (int y = 0; y < window.height(); ++y) {
            std::transform(out.row(y), out.row(y) + window.width(), out.row(y),
                           [](double cost) { return cost < infinity ? 1 : infinity; });
        }
    }

    FieldPtr passing_view() const override {
        FieldPtr view = m_costs->passing_view();
        return view ? std::make_shared<Passable>(std::move(view)) : nullptr;
    }

  private:
    FieldPtr m_costs;
};

} // namespace

Path cells_at_stops(const Path& path, std::span<const Region> stops) {
    Path cells;
    for (const Cell cell : path) {
        while (cells.size() + 2 < stops.size() && stops[cells.size() + 1].contains(cell)) {
            cells.push_back(cell);
        }
    }
    return cells;
}

std::optional<Path> grid_route(const Terrain& terrain, std::span<const Region> stops,
                               const SearchLimits& limits, const Job& job) {
    const RouteSettings& settings = terrain.settings();
    // Where a route passes a stop of many cells depends on both sides, so it cannot be split there.
    if (settings.needs_headings() ||
        std::any_of(stops.begin() + 1, stops.end() - 1,
                    [](const Region& stop) { return stop.size() > 1; })) {
        const double bend_cost = settings.bend_cost.value_or(0);
        auto [path, doubt] = search_with_headings(terrain, stops, bend_cost);
        if (!doubt.empty()) {
            job.warn(doubt + '.');
        }
        return path && terrain.legs(*path) + bend_cost * bends_in(*path) <= limits.max_cost
                   ? path
                   : std::nullopt;
    }
    Path path;
    SearchLimits remaining = limits;
    for (std::size_t stop = 1; stop < stops.size(); ++stop) {
        auto found = cheapest_path(terrain.model(), stops[stop - 1], stops[stop], remaining);
        if (!found) {
            return std::nullopt;
        }
        remaining.max_cost -= found->total;
        if (path.empty()) {
            path = std::move(found->path);
        } else {
            path.insert(path.end(), found->path.begin() + 1, found->path.end());
        }
    }
    return path;
}

double bend_cost_for(const Terrain& terrain, const Path& on_grid) {
    const RouteSettings& settings = terrain.settings();
    return settings.straighten && !settings.bend_cost ? usual_bend_cost(terrain, on_grid)
                                                      : settings.bend_cost.value_or(0);
}

Path built_route(const Terrain& terrain, const Path& on_grid, double bend_cost,
                 const Path& pinned) {
    if (!terrain.settings().straighten) {
        return on_grid;
    }
    if (!terrain.settings().bend_cost) {
        for (const double share : {1.0, 0.25, 0.0625}) {
            Path path = straighten(terrain, on_grid, share * bend_cost, pinned);
            if (terrain.legs(path) <= terrain.legs(on_grid) * (1 + 1e-13)) {
                return path;
            }
        }
        bend_cost = 0;
    }
    return straighten(terrain, on_grid, bend_cost, pinned);
}

Route priced_route(const Terrain& terrain, const Path& path, double bend_cost,
                   const std::string& method) {
    const RouteSettings& settings = terrain.settings();
    // A GIS chokes on millions of vertices, and such a route covers too much ground to keep.
    constexpr std::size_t very_long = 100'000;
    Route route{path.size() > very_long ? line_through(corners_of(path)) : line_through(path)};
    const SurfacePtr view = path.size() > very_long ? terrain.surface().passing_surface() : nullptr;
    route.price = price_line(view ? *view : terrain.surface(), route.line, settings.pricing);
    route.method = method;
    if (bend_cost > 0 || settings.grade_cost > 0 || settings.limits.row_width > 0) {
        route.objective = terrain.legs(path) + bend_cost * bends_in(path);
    }
    return route;
}

double plain_optimum(const Terrain& terrain, const Region& from, const Region& to, int threads) {
    const RouteSettings& settings = terrain.settings();
    const Terrain plain(terrain.shared_surface(), {settings.pricing, settings.neighbours});
    const auto found = cheapest_path(plain.model(), from, to, {.threads = threads});
    return found ? plain.legs(found->path) : infinity;
}

Route finished_route(const Terrain& terrain, const Path& on_grid, std::span<const Region> stops,
                     int threads) {
    const double bend_cost = bend_cost_for(terrain, on_grid);
    const bool straightens = terrain.settings().straighten;
    Route route =
        straightens
            ? priced_route(terrain,
                           built_route(terrain, on_grid, bend_cost, cells_at_stops(on_grid, stops)),
                           bend_cost, "dijkstra")
            : priced_route(terrain, on_grid, bend_cost, "dijkstra");
    if (stops.size() > 2 || !terrain.settings().has_plain_search()) {
        route.stretch = stretch_of(route.price.cost,
                                   plain_optimum(terrain, stops.front(), stops.back(), threads));
    } else {
        route.stretch = straightens ? stretch_of(route.price.cost, terrain.legs(on_grid)) : 1;
    }
    return route;
}

Path required_route(const Terrain& terrain, std::span<const Region> stops, double max_cost,
                    const Job& job) {
    auto path = grid_route(terrain, stops, limits_for(job, max_cost), job);
    if (!path) {
        throw NoRouteError(explain_no_route(terrain, stops, max_cost, job.threads()));
    }
    return std::move(*path);
}

Route fewest_steps_route(const Terrain& terrain, const Region& from, const Region& to,
                         const Job& job) {
    StepModel model = terrain.model();
    model.counts_steps = true;
    model.costs = std::make_shared<Passable>(model.costs);
    const auto found = cheapest_path(model, from, to, limits_for(job));
    if (!found) {
        throw NoRouteError(
            explain_no_route(terrain, std::array{from, to}, infinity, job.threads()));
    }
    return priced_route(terrain, found->path, 0, "bfs");
}

void sort_by_cost(std::vector<Route>& routes) {
    std::stable_sort(routes.begin(), routes.end(), [](const Route& a, const Route& b) {
        return std::tie(a.price.cost, a.pair_id, a.run) < std::tie(b.price.cost, b.pair_id, b.run);
    });
}

} // namespace corridor
