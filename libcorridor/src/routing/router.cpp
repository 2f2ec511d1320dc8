#include "routing/router.hpp"

#include "route/path.hpp"
#include "routing/no_route.hpp"
#include "search/alignment/straighten.hpp"

#include <corridor/grid/error.hpp>

namespace corridor {
namespace {

SearchOptions options_for(const Context& context, double max_cost = infinity) {
    return {max_cost, context.threads(),
            [&context](double share) { context.progress("searching", share); }, true};
}

/// Costs of 1 wherever other costs are passable.
class Passable : public RasterSource {
  public:
    explicit Passable(RasterSourcePtr costs)
        : RasterSource(costs->grid()), m_costs(std::move(costs)) {}

    void read(const Window& window, Plane<double> out) const override {
        m_costs->read(window, out);
        for (int y = 0; y < window.height(); ++y) {
            std::transform(out.row(y), out.row(y) + window.width(), out.row(y),
                           [](double cost) { return cost < infinity ? 1 : infinity; });
        }
    }

    RasterSourcePtr passing_view() const override {
        RasterSourcePtr view = m_costs->passing_view();
        return view ? std::make_shared<Passable>(std::move(view)) : nullptr;
    }

  private:
    RasterSourcePtr m_costs;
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

double bend_cost_for(const Objective& objective, const Path& on_grid) {
    const RouteSettings& settings = objective.settings();
    return settings.straighten && !settings.bend_cost ? usual_bend_cost(objective, on_grid)
                                                      : settings.bend_cost.value_or(0);
}

Path built_route(const Objective& objective, const Path& on_grid, double bend_cost,
                 const Path& pinned) {
    if (!objective.settings().straighten) {
        return on_grid;
    }
    if (!objective.settings().bend_cost) {
        for (const double share : {1.0, 0.25, 0.0625}) {
            Path path = straighten(objective, on_grid, share * bend_cost, pinned);
            if (objective.legs(path) <= objective.legs(on_grid) * (1 + 1e-13)) {
                return path;
            }
        }
        bend_cost = 0;
    }
    return straighten(objective, on_grid, bend_cost, pinned);
}

Route priced_route(const Objective& objective, const Path& path, double bend_cost,
                   const std::string& method) {
    const RouteSettings& settings = objective.settings();
    // A GIS chokes on millions of vertices, and such a route covers too much ground to keep.
    constexpr std::size_t very_long = 100'000;
    Route route{path.size() > very_long ? line_through(vertices_of(path)) : line_through(path)};
    const CachedRasterPtr view =
        path.size() > very_long ? objective.surface().passing_cache() : nullptr;
    route.price = price_line(view ? *view : objective.surface(), route.line, settings.pricing);
    route.method = method;
    if (bend_cost > 0 || objective.has_charges()) {
        route.objective = objective.legs(path) + bend_cost * static_cast<double>(bends_in(path));
    }
    return route;
}

double plain_optimum(const Objective& objective, const Region& from, const Region& to,
                     int threads) {
    const RouteSettings& settings = objective.settings();
    const Objective plain(objective.shared_surface(), {settings.pricing, settings.neighbours});
    const auto found = cheapest_path(plain.model(), from, to, {.threads = threads});
    return found ? plain.legs(found->path) : infinity;
}

Route finished_route(const Objective& objective, const Path& on_grid, std::span<const Region> stops,
                     int threads) {
    const double bend_cost = bend_cost_for(objective, on_grid);
    const bool straightens = objective.settings().straighten;
    Route route = straightens ? priced_route(objective,
                                             built_route(objective, on_grid, bend_cost,
                                                         cells_at_stops(on_grid, stops)),
                                             bend_cost, "dijkstra")
                              : priced_route(objective, on_grid, bend_cost, "dijkstra");
    if (stops.size() > 2 || !objective.has_plain_search()) {
        route.stretch = stretch_of(route.price.cost,
                                   plain_optimum(objective, stops.front(), stops.back(), threads));
    } else {
        route.stretch = straightens ? stretch_of(route.price.cost, objective.legs(on_grid)) : 1;
    }
    return route;
}

Path required_route(const Objective& objective, std::span<const Region> stops, double max_cost,
                    const Context& context) {
    auto path = grid_route(objective, stops, options_for(context, max_cost), context);
    if (!path) {
        throw NoRouteError(explain_no_route(objective, stops, max_cost, context.threads()));
    }
    return std::move(*path);
}

Route fewest_steps_route(const Objective& objective, const Region& from, const Region& to,
                         const Context& context) {
    StepModel model = objective.model();
    model.counts_steps = true;
    model.costs = std::make_shared<Passable>(model.costs);
    const auto found = cheapest_path(model, from, to, options_for(context));
    if (!found) {
        throw NoRouteError(
            explain_no_route(objective, std::array{from, to}, infinity, context.threads()));
    }
    return priced_route(objective, found->path, 0, "bfs");
}

} // namespace corridor
