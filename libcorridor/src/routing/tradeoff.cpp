#include "routing/router.hpp"

#include <fmt/core.h>

namespace corridor {
namespace {

/// A route with what it is judged by: x on the first raster, bends and grade included; y on the
/// other.
struct Solution {
    Route route;
    Point score;
};

class Frontier {
  public:
    Frontier(const Objective& objective, const RasterSourcePtr& other,
             std::span<const Region> stops, const Context& context)
        : m_settings(objective.settings()), m_heights(objective.heights()),
          m_anchors(objective.anchors()), m_corridor(objective.surface().corridor()),
          m_first(without_corridor(objective.shared_surface())),
          m_second(std::make_shared<CachedRaster>(other)), m_stops(stops), m_context(context),
          m_on_first(weighted({1, 0})), m_on_second(weighted({0, 1})) {}

    Solution solve(Point weights, int threads) const {
        const Objective objective = weighted(weights);
        const Path path =
            required_route(objective, m_stops, infinity, m_context.part(threads)).path;
        Route route =
            priced_route(m_on_first, path, m_settings.design.bend_cost.value_or(0), "tradeoff");
        const Route second = priced_route(m_on_second, path, 0, "");
        route.other_cost = second.price.cost;
        const Point score{route.minimised(), second.minimised()};
        return {std::move(route), score};
    }

  private:
    Objective weighted(Point weights) const {
        RouteSettings settings = m_settings;
        // Voids in the DEM bar a route however little its grade counts.
        settings.design.grade_cost *= std::max(weights.x, 1e-30);
        settings.effort /= 10; // there may be a thousand
        if (settings.design.bend_cost) {
            settings.design.bend_cost = settings.design.bend_cost->scaled(weights.x);
        }
        settings.design.crossings.weight = weights.x;
        if (settings.design.grade_table) {
            settings.design.grade_table = settings.design.grade_table->with_sums_times(weights.x);
        }
        const RasterSourcePtr sum = computed_raster(
            m_first->grid(), [this, weights](const Window& window, Plane<double> out) {
                m_first->read(window, out);
                const std::vector<double> second = m_second->values(window);
                for_each_cell(window, [&](Cell cell) {
                    double& cost = out[cell - window.origin()];
                    const Point both{cost, second[window.offset(cell)]};
                    cost = std::max(both.x, both.y) < infinity ? dot(both, weights) : infinity;
                });
            });
        return Objective(std::make_shared<CachedRaster>(sum, m_corridor), settings, m_heights)
            .with_anchors(m_anchors);
    }

    RouteSettings m_settings;
    CachedRasterPtr m_heights;
    std::shared_ptr<const Anchors> m_anchors;
    std::shared_ptr<const Region> m_corridor;
    CachedRasterPtr m_first;
    CachedRasterPtr m_second;
    std::span<const Region> m_stops;
    const Context& m_context;
    Objective m_on_first;
    Objective m_on_second;
};

/// Scores that differ by less than this share are the same.
constexpr double score_tolerance = 1e-11;

/// Two neighbours on the frontier: `left` is cheaper on the first raster.
struct Gap {
    Point left;
    Point right;

    Point weights() const {
        const Point normal{left.y - right.y, right.x - left.x};
        return normal * (1 / (normal.x + normal.y));
    }
    double area() const { return (left.y - right.y) * (right.x - left.x); }
    bool is_open() const {
        return right.x > left.x * (1 + score_tolerance) && left.y > right.y * (1 + score_tolerance);
    }
    bool is_improved_by(Point score) const {
        return dot(score, weights()) < dot(left, weights()) * (1 - score_tolerance);
    }
};

std::vector<Route> undominated(std::vector<Solution> solutions) {
    std::stable_sort(solutions.begin(), solutions.end(),
                     [](const Solution& a, const Solution& b) { return a.score.x < b.score.x; });
    std::vector<Route> routes;
    Point last{-1, infinity};
    for (auto& [route, score] : solutions) {
        if (score.y * (1 + score_tolerance) < last.y) {
            if (score.x <= last.x * (1 + score_tolerance)) {
                routes.pop_back();
            }
            routes.push_back(std::move(route));
            last = score;
        }
    }
    return routes;
}

} // namespace

std::vector<Route> tradeoff_routes(const Objective& objective, const RasterSourcePtr& other,
                                   std::span<const Region> stops, std::size_t most,
                                   const Context& context) {
    const Frontier frontier(objective, other, stops, context);
    std::vector<Solution> solutions{frontier.solve({1, 0}, context.threads()),
                                    frontier.solve({0, 1}, context.threads())};
    std::vector<Gap> gaps{{solutions[0].score, solutions[1].score}};
    std::size_t closed = 0;
    while (true) {
        std::erase_if(gaps, [](const Gap& gap) { return !gap.is_open(); });
        if (gaps.empty() || solutions.size() >= most) {
            break;
        }
        // Batches have a fixed size, so that threads do not decide which gaps are filled.
        std::stable_sort(gaps.begin(), gaps.end(),
                         [](const Gap& a, const Gap& b) { return a.area() > b.area(); });
        std::vector<Solution> batch(
            std::min({gaps.size(), most - solutions.size(), std::size_t{16}}));
        parallel_for(batch.size(), context.threads(), [&](std::size_t index) {
            batch[index] = frontier.solve(gaps[index].weights(), 1);
        });
        for (std::size_t index = 0; index < batch.size(); ++index) {
            if (const Gap gap = gaps[index]; gap.is_improved_by(batch[index].score)) {
                gaps.push_back({gap.left, batch[index].score});
                gaps.push_back({batch[index].score, gap.right});
                solutions.push_back(std::move(batch[index]));
            } else {
                ++closed;
            }
        }
        gaps.erase(gaps.begin(), gaps.begin() + std::ssize(batch));
        context.progress("tracing the trade-off",
                         static_cast<double>(closed) /
                             static_cast<double>(closed + gaps.size() + 1));
    }
    if (!gaps.empty()) {
        context.warn(fmt::format("the trade-off was stopped at {} routes, counting any that others "
                                 "beat, and may have more. Raise "
                                 "--tradeoff-routes for those.",
                                 most));
    }
    std::vector<Route> routes = undominated(std::move(solutions));
    const double optimum = plain_optimum(objective, stops, std::nullopt, context.threads());
    for (Route& route : routes) {
        route.stretch = stretch_of(route.price.cost, optimum);
    }
    rank_routes(routes);
    return routes;
}

} // namespace corridor
