#include "plan/facility.hpp"

#include "alternatives/fallback.hpp"
#include "facility/kinds/kinds.hpp"
#include "facility/search/facility_search.hpp"
#include "grid/burn.hpp"

#include <fmt/format.h>

namespace corridor {
namespace {

CourseProblem course_problem(const Site& site, const Objective& objective,
                             const FacilityStops& stops) {
    CourseProblem problem{objective.with_anchors(std::make_shared<Anchors>()),
                          make_facility(objective.design(), building_ground_of(site).value()),
                          {}};
    for (const Region& cells : stops.cells) {
        CourseProblem::Stop& stop = problem.stops.emplace_back(cells);
        if (&cells == &stops.cells.front() || &cells == &stops.cells.back()) {
            const Line& points = stops.points[&cells == &stops.cells.front() ? 0 : 1];
            // A place that has lines or areas too is joined at the centre of any cell.
            stop.points =
                std::ssize(points) >= static_cast<std::ptrdiff_t>(cells.size()) ? points : Line();
            continue;
        }
        for (const Point pin : objective.design().pins) {
            if (cells == Region(cell_on(site.grid(), pin))) {
                stop = {cells, {pin}, true};
            }
        }
    }
    return problem;
}

/// A first route, which keeps the limits on the map. Where there is none, its search says why.
Route route_on_map(const Objective& objective, const CourseProblem& problem,
                   std::span<const Region> stops, BestRoute best, const Context& context) {
    const bool follows_map = problem.traits().follows_map;
    const double share_of_effort = follows_map ? 1 : 0.05;
    Design design = objective.design();
    design.min_radius = problem.least_radius();
    design.min_leg = problem.shortest_leg();
    design.max_turn = std::min(design.max_turn, problem.traits().sharpest_turn);
    Objective used =
        objective.with_design(design).with_effort(share_of_effort * objective.settings().effort);
    if (BestRoute quick = best.path.empty() || design != objective.design()
                              ? best_route(used, stops, {.threads = context.threads()},
                                           Context(context.threads()))
                              : BestRoute();
        !quick.path.empty()) {
        best = std::move(quick);
    } else {
        used = objective;
        best = best.path.empty() ? required_route(objective, stops, infinity, context)
                                 : std::move(best);
    }
    if (follows_map) {
        const Objective eased = with_bends_eased(used, best);
        return priced_route(eased, best.path, bend_cost_of(eased, best.alignment.get()), "");
    }
    Route route = priced_route(used, best.path, 0, "");
    route.bend_cost.reset();
    return route;
}

/// The search that revises a route, between its own ends or those that replace them.
struct RevisionProblem {
    RevisionProblem(const Site& site, const Objective& objective, const Route& old,
                    const std::array<std::optional<Place>, 2>& ends)
        : joined(joining(objective, old)), cells(objective.design().via_cells()) {
        const bool has_vias = !cells.empty();
        for (std::size_t end = 0; end < 2; ++end) {
            const std::optional<Place>& place = ends.at(end);
            const Point own = end == 0 ? old.line.front() : old.line.back();
            cells.insert(end == 0 ? cells.begin() : cells.end(),
                         place ? place->cells : Region(cell_on(site.grid(), own)));
            points.at(end) = place ? place->points() : Line{own};
            joined = place && !has_vias ? joining(joined, *place) : joined;
        }
        cells = stops_with_pins(std::move(cells), joined);
        problem = course_problem(site, joined, {cells, points});
    }

    /// Throws NoRouteError.
    Route solved(const Route& old, std::optional<double> change_cost,
                 const Context& context) const {
        Route first =
            route_on_map(anchored(joined, cells, {exact_ends_of(joined, points[0], points[1])}),
                         problem.value(), cells, {}, context);
        first.bend_cost = old.bend_cost ? old.bend_cost : first.bend_cost;
        return FacilitySearch(*problem, {first}, Annealing().seed, context)
            .revised(old, change_cost);
    }

    Objective joined;
    std::vector<Region> cells;
    std::array<Line, 2> points;
    std::optional<CourseProblem> problem;
};

/// Those of a plan that keeps what it can of an old route's. None if it cannot be built.
std::vector<Tower> towers_kept(const Route& plan, const Route& old, const AssessmentInputs& judge,
                               double change_cost) {
    try {
        return old.towers.empty() ? old.towers
                                  : judge.facility->redesign(plan, old, change_cost).towers;
    } catch (const NoRouteError&) {
        return {};
    }
}

void mark_found(std::vector<Route>& routes, const Objective& objective,
                std::span<const Region> stops, const char* method, const Context& context) {
    const double optimum = plain_optimum(objective, stops, std::nullopt, context.threads());
    for (Route& route : routes) {
        route.method = method;
        route.stretch = stretch_of(route.price.cost, optimum);
    }
    set_extras(routes);
}

} // namespace

std::vector<Route> facility_routes(const Site& site, const Objective& objective,
                                   const FacilityStops& stops, BestRoute on_map,
                                   Diversity diversity, double max_cost, const Context& context) {
    const CourseProblem problem = course_problem(site, objective, stops);
    FacilitySearch search(
        problem, {route_on_map(objective, problem, stops.cells, std::move(on_map), context)},
        Annealing().seed, context);
    std::vector<Route> routes =
        diversity.count ? search.alternatives(diversity) : std::vector{search.best()};
    keep_within(routes, max_cost);
    mark_found(routes, objective, stops.cells, "dijkstra", context);
    if (diversity.count) {
        warn_of_shortfall(diversity, max_cost, objective, routes.size(), context);
        for (Route& route : routes) {
            route.separation = diversity.separation;
        }
    }
    return routes;
}

Alternatives facility_alternatives(const Site& site, const Objective& objective,
                                   const FacilityStops& stops, const AnnealOptions& options,
                                   std::vector<Route> initial, const Context& context) {
    const CourseProblem problem = course_problem(site, objective, stops);
    initial.insert(initial.begin(), route_on_map(objective, problem, stops.cells, {}, context));
    for (Route& route : initial) {
        route.bend_cost = route.facility_cost ? route.bend_cost : std::nullopt;
    }
    Diversity diversity = options.diversity;
    diversity.count = diversity.count.value_or(Diversity::usual_count);
    const auto merit = [](const std::vector<Route>& routes) {
        return std::pair(routes.size(),
                         -std::transform_reduce(routes.begin(), routes.end(), 0.0, std::plus(),
                                                std::mem_fn(&Route::minimised)));
    };
    Alternatives best;
    std::vector<Route>& routes = best.set.routes;
    for (int run = 1; run <= options.annealing.runs.value_or(1); ++run) {
        const std::int64_t seed = options.annealing.seed;
        FacilitySearch search(
            problem, initial,
            run == 1 ? seed : Random(seed, run).below(std::numeric_limits<std::int64_t>::max()),
            context);
        if (std::vector<Route> found = search.alternatives(diversity);
            merit(found) > merit(routes)) {
            routes = std::move(found);
            best.trace = search.trace();
            for (Route& route : routes) {
                route.run = run;
                route.seed = seed;
                route.separation = diversity.separation;
                route.fallback = diversity.fallback;
            }
        }
    }
    mark_found(routes, objective, stops.cells, "guided", context);
    warn_of_shortfall(diversity, infinity, objective, routes.size(), context);
    if (diversity.fallback) {
        warn_of_pinch_points(routes, stops.cells, *diversity.fallback, site.grid(), context);
    }
    best.set.separation = diversity.separation;
    return best;
}

Route facility_revision(const Site& site, const Objective& objective, const AssessmentInputs& judge,
                        const Reviser::Request& request, const Context& context) {
    constexpr double least_saving = 1e-3; // as a share, for which it is worth changing the levels
    const Grid& grid = site.grid();
    Route old = request.route;
    // Heads that suit a line only to within its rounding would not suit it as it is written.
    old.pipework = old.rounding > 0 ? Pipework() : old.pipework;
    const RevisionProblem revision(site, objective, old, request.ends);
    const auto keeps_end = [&](std::size_t end, Point own) {
        const std::optional<Place>& place = request.ends[end];
        return !place ||
               (place->points().empty()
                    ? place->cells.contains(cell_on(grid, own))
                    : std::ranges::any_of(place->points(), [&](Point point) {
                          return grid.distance(point, own) <= point_tolerance + old.rounding;
                      }));
    };
    const bool keeps_ends = keeps_end(0, old.line.front()) && keeps_end(1, old.line.back());
    old.bend_cost = old.facility_cost || old.works || revision.problem.value().traits().follows_map
                        ? old.bend_cost
                        : std::nullopt;
    std::vector<Route> routes;
    std::exception_ptr failure;
    try {
        routes.push_back(revision.solved(old, request.change_cost, context));
        old.bend_cost = routes.front().bend_cost;
    } catch (const NoRouteError&) {
        failure = std::current_exception();
    }
    const Assessment before = assess(old, judge);
    const bool is_priced = before.has_cost() && before.route.works && before.route.works->is_priced;
    const Route plan = plan_of(old, grid);
    const auto measure = [&](Route& route) {
        route.rounding = old.rounding;
        route.revision = {.previous = plan.line,
                          .previous_objective = is_priced            ? before.route.objective
                                                : old.price.cost > 0 ? old.objective
                                                                     : std::nullopt,
                          .previous_curves = plan.curves};
        measure_revision(route, grid);
        if (!old.towers.empty() && !route.towers.empty()) {
            route.revision->towers_moved = towers_moved(old.towers, route.towers, grid);
        }
    };
    std::ranges::for_each(routes, measure);
    // The search knows the old plan only by its intersection points, without clothoids.
    Route bare = plan;
    forget_works(bare);
    bare.towers = towers_kept(bare, old, judge,
                              request.change_cost.value_or(
                                  (before.has_cost() ? before.route.minimised() : old.minimised()) /
                                  before.route.price.length));
    const Assessment redesigned = assess(std::move(bare), judge);
    const Assessment& kept = before.feasible() && (!redesigned.feasible() ||
                                                   before.route.minimised() * (1 - least_saving) <=
                                                       redesigned.route.minimised())
                                 ? before
                                 : redesigned;
    if (const double price = kept.route.minimised();
        keeps_ends && kept.feasible() &&
        (failure || price * (1 - least_saving) <=
                        routes.front().minimised() +
                            routes.front().revision.value().changed *
                                request.change_cost.value_or(price / kept.route.price.length))) {
        routes.assign(1, kept.route);
        measure(routes.front());
    } else if (failure) {
        std::rethrow_exception(failure);
    } else if (!std::ranges::all_of(old.curves, &Curve::is_arc)) {
        context.warn(fmt::format(
            "route {} has a new plan, with plain arcs in place of its clothoids.", old.id));
    }
    mark_found(routes, revision.joined, revision.cells, "", context);
    return std::move(routes.front());
}

void add_facility_reroutes(Study& study, const Site& site, std::optional<double> change_cost,
                           const Context& context) {
    for (Group& group : study.groups) {
        if (!can_reroute(study, group, context)) {
            continue;
        }
        const StudiedRoute& best = study.routes[group.chosen()];
        group.has_reroutes = true;
        parallel_for(group.refusals.size(), context, "rerouting", [&](std::size_t index) {
            Refusal& refusal = group.refusals[index];
            const Region disc = region_near({refusal.centre}, study.refusal_radius, site.grid());
            if (disc.contains(best.first_cell) || disc.contains(best.last_cell)) {
                return;
            }
            Site barred = site;
            barred.costs = std::make_shared<CachedRaster>(
                raised_on(site.costs->source(), disc, infinity), site.costs->corridor());
            try {
                const AssessmentInputs& judge = study.inputs;
                const RevisionProblem revision(
                    barred,
                    objective_for(barred, {.pricing = judge.pricing,
                                           .design = judge.design,
                                           .effort = judge.facility->traits().effort_of_reroute}),
                    best.route, {});
                const Context quiet;
                const std::optional<Route> route =
                    FacilitySearch(revision.problem.value(), {best.route}, Annealing().seed, quiet)
                        .detoured(best.route, change_cost);
                refusal.reroute =
                    (route ? *route : revision.solved(best.route, change_cost, quiet)).minimised();
                refusal.reroute_extra = extra_of(*refusal.reroute, best.route.minimised());
            } catch (const NoRouteError&) {
                refusal.reroute.reset();
            }
        });
    }
}

} // namespace corridor
