#include "alternatives/fallback.hpp"

#include "alternatives/detour.hpp"
#include "grid/burn.hpp"
#include "route/chainage.hpp"
#include "routing/grid_route.hpp"
#include "routing/router.hpp"
#include "search/alignment/improvement.hpp"
#include "search/tiled/cheapest.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>

#include <algorithm>

namespace corridor {
namespace {

PinchRule rule_for(const AlternativesProblem& problem, double radius) {
    const Grid& grid = problem.objective.grid();
    const Line first = problem.objective.line_of(problem.best);
    const Chainage chainage(first, grid);
    return PinchRule::along(first, chainage.at(chainage.passages(problem.vias())), radius);
}

Objective barred_in(const Objective& objective, const Disc& disc) {
    return objective.with_ground(std::make_shared<CachedRaster>(
        raised_on(objective.model().costs,
                  region_near({disc.centre}, disc.radius, objective.grid()), infinity)));
}

/// Whether any steps lead round a disc, whatever the limits.
bool has_steps_round(const AlternativesProblem& problem, const CachedRasterPtr& surface,
                     const Disc& disc, int threads) {
    const Objective plain(surface, problem.objective.settings().without_design());
    return cheapest_path_via(barred_in(plain, disc).model(), problem.stops, {.threads = threads})
        .has_value();
}

/// The best route round a disc that a short search finds within the limits, given that there are
/// such steps.
BestRoute way_round(const AlternativesProblem& problem, const Disc& disc, int threads) {
    const Objective barred = barred_in(problem.objective, disc);
    const Context quiet(threads);
    if (!problem.alignment) {
        HeadingResult found = grid_route(barred, problem.stops, {.threads = threads}, quiet);
        return {.path = std::move(found.path).value_or(Path()),
                .is_proved = found.inexact_reason.empty()};
    }
    BestRoute found = alignment_route(barred, problem.stops, {.threads = threads}, quiet, Aim::any);
    if (!found.path.empty()) {
        AlignmentProblem priced = *found.alignment;
        priced.bend_cost = problem.bend_cost();
        found.path = priced.rules.path_of(improved(priced, priced.rules.staged(found.path),
                                                   barred.settings().effort / 50, quiet));
    }
    return found;
}

/// A cheap route that keeps off some cells as far as it can.
Path route_off(const AlternativesProblem& problem, Region cells, double amount, int threads) {
    if (!problem.alignment) {
        return detour_in_steps(
            problem, raised_on(problem.objective.model().costs, std::move(cells), amount), threads);
    }
    const AlignmentProblem& plain = *problem.alignment;
    LegDetour detour(plain, plain.ground->window());
    detour.ground().surcharge(cells, amount);
    Random random(0);
    Portion portion{plain.rules.staged(problem.best)};
    for (int round = 0; round < 2; ++round) {
        portion =
            detour.solve(portion, {.candidates = 20, .moves = 300, .follows_grid = true}, random);
    }
    return plain.rules.path_of(portion.vertices);
}

/// Gathers routes until no disc touches them all, or none can be found that helps.
class FallbackPlanner {
  public:
    FallbackPlanner(AlternativesProblem& problem, int threads)
        : m_problem(problem), m_grid(problem.objective.grid()), m_threads(threads),
          m_routes{problem.best} {}

    /// Each search keeps off all that is left, or else off one side of it.
    void go_round_all_at_once() {
        constexpr int most_searches = 8;
        constexpr std::array<Interval, 4> parts{{{0, 1}, {0, 1}, {0, 0.5}, {0.5, 1}}};
        for (int search = 0; search < most_searches; ++search) {
            const PinchGauge gauge = m_problem.gauge_of(m_routes);
            if (gauge.pinched_strips() == 0) {
                return;
            }
            const Interval part = parts.at(search < 2 ? search : 2 + search % 2);
            offer(route_off(m_problem,
                            gauge.avoidance(m_routes.size(), m_grid.window(), part).cells,
                            m_problem.cell_scale * (search == 0 ? 20 : 1000), m_threads));
        }
    }

    /// Each disc that is left either gives a route round it, or becomes exempt.
    void go_round_one_by_one() {
        constexpr int most_full_searches = 24;
        PinchRule& rule = m_problem.fallback;
        const double clearance = PinchGauge::clearance(rule.radius, m_grid) + 0.1 * rule.radius;
        for (int searches = 0; searches < most_full_searches;) {
            const std::vector<PinchPoint> points = pinch_points(lines(), rule, m_grid);
            if (points.empty()) {
                return;
            }
            const Disc disc{points.front().centre, clearance};
            const bool has_steps =
                has_steps_round(m_problem, m_problem.objective.shared_surface(), disc, m_threads);
            searches += has_steps ? 1 : 0;
            if (!has_steps || !offer(way_round(m_problem, disc, m_threads).path)) {
                rule.exempt.push_back({disc.centre, 2 * rule.radius});
            }
        }
    }

    /// The most useful first.
    std::vector<Path> spares() const {
        std::vector<Path> taken{m_problem.best};
        while (taken.size() < m_problem.count) {
            std::pair<double, const Path*> best{m_problem.gauge_of(taken).penalty(), nullptr};
            for (const Path& path : m_routes) {
                taken.push_back(path);
                if (const double left = m_problem.gauge_of(taken).penalty();
                    left < best.first * (1 - 1e-9)) {
                    best = {left, &path};
                }
                taken.pop_back();
            }
            if (best.second == nullptr) {
                break;
            }
            taken.push_back(*best.second);
        }
        return {taken.begin() + 1, taken.end()};
    }

  private:
    std::vector<Line> lines() const {
        std::vector<Line> all;
        all.reserve(m_routes.size());
        for (const Path& path : m_routes) {
            all.push_back(m_problem.outline_of(path));
        }
        return all;
    }

    /// Takes a route, if a set could hold it.
    bool offer(Path path) {
        const double price = path.empty() ? infinity : m_problem.price(path);
        if (price == infinity || price > m_problem.highest_allowed() ||
            (!m_problem.alignment && loop_between_stops(path, m_problem.stops))) {
            return false;
        }
        if (m_problem.alignment) {
            AlignmentProblem wider = *m_problem.alignment;
            wider.make_room_for(path);
            m_problem.alignment = std::make_shared<AlignmentProblem>(std::move(wider));
        }
        m_routes.push_back(std::move(path));
        return true;
    }

    AlternativesProblem& m_problem;
    const Grid& m_grid;
    int m_threads;
    std::vector<Path> m_routes;
};

/// Why no route of a set avoids a disc.
std::string cause_of(const AlternativesProblem& problem, const Disc& disc, bool is_full,
                     int threads) {
    const CachedRasterPtr& surface = problem.objective.shared_surface();
    if (!has_steps_round(problem, surface, disc, threads)) {
        return surface->corridor() &&
                       has_steps_round(problem, without_corridor(surface), disc, threads)
                   ? "The corridor leaves no way round it. Widen the corridor there"
                   : "The ground leaves no way round it";
    }
    const BestRoute found = way_round(problem, disc, threads);
    if (found.path.empty()) {
        return found.is_proved ? "The limits leave no way round it"
                               : "No way round it was found within the limits";
    }
    const double price = problem.objective.total(found.path, problem.bend_cost());
    const auto extra = extra_of(price, problem.objective.total(problem.best, problem.bend_cost()));
    if (problem.max_stretch < infinity && 1 + extra.value_or(infinity) > problem.max_stretch) {
        return fmt::format("The best way round it that was found{} is beyond --max-stretch {:g}",
                           extra ? ", at " + extra_text(*extra) + "," : "", problem.max_stretch);
    }
    return fmt::format("There is a way round it, but no set that takes it was found. Raise "
                       "{}{}--max-overlap or --effort, or lower --fallback",
                       is_full ? "--routes, " : "",
                       problem.max_stretch < infinity ? "--max-stretch, " : "");
}

/// To about a hundredth of a cell, so that the place that is named is the one that was tried.
Point rounded(Point pixel, const Grid& grid) {
    const Point map = grid.to_map(pixel);
    const double unit =
        std::pow(10, std::floor(std::log10(norm(grid.to_map(pixel + Point{1, 0}) - map) / 100)));
    return grid.to_pixel(Point{std::round(map.x / unit), std::round(map.y / unit)} * unit);
}

std::string describe_pinch(const PinchPoint& point, const Disc& disc, const Grid& grid) {
    return fmt::format("--fallback {:g} is not kept from {:.0f} to {:.0f} m along route 1: every "
                       "route passes the disc at {}.",
                       disc.radius, point.start, point.end,
                       describe(grid.to_map(rounded(disc.centre, grid))));
}

} // namespace

void check_fallback_radius(double radius, const Grid& grid) {
    if (const double least = grid.cell_size() / 2; radius < least) {
        throw UsageError(fmt::format("--fallback {:g} is less than half a cell, which is finer "
                                     "than a route can steer. Give {:.6g} or more.",
                                     radius, std::ceil(least * 1000) / 1000));
    }
}

void prepare_fallback(AlternativesProblem& problem, double radius, const Context& context) {
    problem.fallback = rule_for(problem, radius);
    if (problem.gauge_of({problem.best}).pinched_strips() == 0) {
        context.warn(
            fmt::format("--fallback {:g} asks for nothing here, because all of route 1 is within "
                        "three radii of an end or a via place. Give a smaller radius.",
                        radius));
        return;
    }
    context.progress("looking for fallbacks", 0);
    FallbackPlanner planner(problem, context.threads());
    planner.go_round_all_at_once();
    planner.go_round_one_by_one();
    problem.spares = planner.spares();
}

void warn_of_pinch_points(const std::vector<Route>& routes, std::span<const Region> stops,
                          double radius, const Grid& grid, const Context& context) {
    std::vector<Line> lines;
    std::ranges::transform(routes, std::back_inserter(lines), &Route::line);
    const Chainage first(lines.front(), grid);
    const PinchRule rule =
        PinchRule::along(lines.front(), first.at(first.passages(vias_of(stops))), radius);
    for (const PinchPoint& point : pinch_points(lines, rule, grid)) {
        context.warn(describe_pinch(point, {point.centre, radius}, grid) +
                     " No set that goes round it was found. Raise --routes, --max-overlap or "
                     "--effort, or lower --fallback.");
    }
}

void warn_of_pinch_points(const AlternativesProblem& problem, const std::vector<Route>& routes,
                          const Context& context) {
    const Grid& grid = problem.objective.grid();
    const double radius = problem.fallback.radius;
    std::vector<Line> lines;
    lines.reserve(routes.size());
    for (const Route& route : routes) {
        lines.push_back(route.line);
    }
    const PinchRule rule = rule_for(problem, radius);
    const Chainage chainage(lines.front(), grid);
    const auto impasses = std::span(problem.fallback.exempt).subspan(rule.exempt.size());
    for (const PinchPoint& point : pinch_points(lines, rule, grid)) {
        // Where the plan found no way is the place to name.
        Disc disc{point.centre, radius};
        double nearest = infinity;
        for (const Disc& impasse : impasses) {
            const double metres = chainage.nearest(impasse.centre);
            if (metres > point.start - radius && metres < point.end + radius &&
                std::abs(metres - point.chainage) < nearest) {
                nearest = std::abs(metres - point.chainage);
                disc.centre = impasse.centre;
            }
        }
        disc.centre = rounded(disc.centre, grid);
        context.warn(fmt::format(
            "{} {}.", describe_pinch(point, disc, grid),
            cause_of(problem, disc, routes.size() == problem.count, context.threads())));
    }
}

} // namespace corridor
