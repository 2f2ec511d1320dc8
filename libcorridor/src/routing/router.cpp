#include "routing/router.hpp"

#include "route/path.hpp"
#include "routing/grid_route.hpp"

#include <corridor/grid/error.hpp>

namespace corridor {
namespace {

SearchOptions options_for(const Context& context, double max_cost = infinity) {
    return {max_cost, context.threads(),
            [&context](double share) { context.progress("searching", share); }, true};
}

/// The price of a line between cell centres, without keeping the ground that it covers.
LinePrice price_in_halves(const Objective& objective, std::span<const Point> line, int threads) {
    const std::array halves{line.first(line.size() / 2 + 1), line.subspan(line.size() / 2)};
    std::array<LinePrice, 2> prices;
    parallel_for(2, threads, [&](std::size_t half) {
        const CachedRasterPtr view = objective.surface().passing_cache();
        prices[half] = price_line(view ? *view : objective.surface(), halves[half],
                                  objective.settings().pricing);
    });
    const auto& [first, second] = prices;
    return {first.cost + second.cost, first.length + second.length, first.cells + second.cells - 1,
            first.obstacle ? first.obstacle : second.obstacle};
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

Route priced_route(const Objective& objective, const Path& path, const BendCost& bend_cost,
                   const std::string& method, int threads) {
    const RouteSettings& settings = objective.settings();
    // A GIS chokes on millions of vertices, and such a route covers too much ground to keep.
    constexpr std::size_t very_long = 100'000;
    const bool is_very_long = path.size() > very_long && !settings.straighten;
    Route route{is_very_long ? line_through(vertices_of(path)) : objective.line_of(path)};
    route.price = is_very_long ? price_in_halves(objective, route.line, threads)
                               : price_line(objective.surface(), route.line, settings.pricing);
    route.method = method;
    if (settings.straighten) {
        route.alignment = objective.alignment_of(path);
        route.is_polygonal = settings.design.min_radius == 0;
        insert_pins(route.line, settings.design.pins, objective.grid());
    }
    const bool chose_bend_cost = settings.straighten && !settings.design.bend_cost;
    if (bend_cost.most() > 0 || objective.has_charges() || chose_bend_cost) {
        route.objective = objective.total(path, bend_cost);
    }
    if (chose_bend_cost) {
        route.bend_cost = bend_cost.least();
    }
    if (settings.design.crossings.lines) {
        route.crossings = settings.design.crossings.count(route.line);
        route.joins = settings.design.crossings.joins_of(route.line, objective.grid());
    }
    return route;
}

RouteSet route_set_of(const Objective& objective, std::vector<Route> routes) {
    const RouteSettings& settings = objective.settings();
    for (std::size_t index = 0; index < routes.size(); ++index) {
        routes[index].id = static_cast<std::int64_t>(index) + 1;
    }
    return {.grid = objective.grid(),
            .pricing = settings.pricing,
            .design = settings.design,
            .routes = std::move(routes),
            .drawing = Drawing{settings.straighten, settings.exact_ends, settings.neighbours}};
}

double plain_optimum(const Objective& objective, std::span<const Region> stops,
                     std::optional<double> best_cost, int threads) {
    if (best_cost && stops.size() == 2 && objective.has_plain_search()) {
        return *best_cost;
    }
    const RouteSettings& settings = objective.settings();
    const Objective plain(objective.shared_surface(), {settings.pricing, settings.neighbours});
    const auto found = cheapest_path(plain.model(), stops.front(), stops.back(),
                                     {.threads = threads, .passes_once = true});
    return found ? plain.legs(found->path) : infinity;
}

Route finished_route(const Objective& objective, const BestRoute& best,
                     std::span<const Region> stops, int threads) {
    Route route = priced_route(objective, best.path, bend_cost_of(objective, best.alignment.get()),
                               "dijkstra", threads);
    route.stretch =
        stretch_of(route.price.cost, plain_optimum(objective, stops, route.price.cost, threads));
    return route;
}

BestRoute best_route(const Objective& objective, std::span<const Region> stops,
                     const SearchOptions& options, const Context& context,
                     std::span<const Path> known) {
    if (objective.settings().straighten) {
        return alignment_route(objective, stops, options, context, Aim::best, known);
    }
    if (has_no_room_for_a_leg(objective, stops)) {
        return {};
    }
    HeadingResult found = grid_route(objective, stops, options, context);
    return {std::move(found.path).value_or(Path()), nullptr, found.inexact_reason.empty(),
            found.blocked};
}

BestRoute required_route(const Objective& objective, std::span<const Region> stops, double max_cost,
                         const Context& context, std::span<const Path> known) {
    BestRoute best = best_route(objective, stops, options_for(context, max_cost), context, known);
    if (best.path.empty()) {
        throw NoRouteError(explain_no_route(objective, stops, best, max_cost, context));
    }
    return best;
}

Route fewest_steps_route(const Objective& objective, const Region& from, const Region& to,
                         const Context& context) {
    StepModel model = objective.model();
    model.counts_steps = true;
    model.costs = std::make_shared<Passable>(model.costs);
    const auto found = cheapest_path(model, from, to, options_for(context));
    if (!found) {
        throw NoRouteError(
            explain_no_route(objective, std::array{from, to}, {}, infinity, context));
    }
    return priced_route(objective, found->path, 0, "bfs", context.threads());
}

} // namespace corridor
