#include "plan/alternatives.hpp"

#include "alternatives/anneal/annealing.hpp"
#include "alternatives/fallback.hpp"
#include "plan/facility.hpp"
#include "routing/router.hpp"

#include <fmt/core.h>

namespace corridor {
namespace {

bool as_in_paper(const AnnealOptions& options) { return options.method == AnnealMethod::paper; }

/// Otherwise every run's route is given.
bool picks_routes(const AnnealOptions& options) {
    return !as_in_paper(options) || options.diversity.count;
}

AnnealSettings settings_of(const AnnealOptions& options, const Sharding& sharding) {
    constexpr int paper_runs_a_route = 4; // many of its runs end too alike to be picked
    AnnealSettings settings{options.annealing, as_in_paper(options) ? 1 : options.search.effort,
                            sharding.shard.value_or(Shard())};
    if (as_in_paper(options) && options.diversity.count && !settings.runs) {
        settings.runs = paper_runs_a_route * *options.diversity.count;
    }
    return settings;
}

/// The via places, between the cells that the lines start and end in.
std::vector<Region> stops_from(const std::vector<Line>& lines, std::vector<Region> vias) {
    std::array<Region::Builder, 2> ends;
    for (const Line& line : lines) {
        const Path cells = cells_along(line);
        ends[0].add(cells.front());
        ends[1].add(cells.back());
    }
    vias.insert(vias.begin(), ends[0].build());
    vias.push_back(ends[1].build());
    return vias;
}

/// Where bends may be anywhere, those of the lines stay where they are.
GivenPoints points_of(const std::vector<Line>& lines, const Objective& objective) {
    GivenPoints points;
    for (const Line& line :
         objective.settings().needs_anchors() ? lines : std::span<const Line>()) {
        const Layout layout = objective.design().min_radius > 0
                                  ? Layout(line, objective.grid())
                                  : Layout(line, objective.grid(), {});
        points.ends = exact_ends_of(objective, points.ends, {line.front(), line.back()});
        for (const Bend& bend : layout.bends) {
            points.bends.push_back(bend.place);
        }
    }
    return points;
}

std::vector<Path> initial_paths(const AlternativesProblem& problem, const std::vector<Line>& lines,
                                const AnnealOptions& options, const std::string& name,
                                const Context& context) {
    std::vector<Path> paths;
    for (std::size_t index = 0; index < lines.size(); ++index) {
        Path path = problem.alignment && !as_in_paper(options)
                        ? as_alignment(problem, lines[index])
                        : as_steps(problem.objective, lines[index], problem.vias());
        if (!path.empty()) {
            paths.push_back(std::move(path));
        } else if (problem.has_room()) {
            context.warn(fmt::format("{}: no alignment within the limits was found near its route "
                                     "number {}, so only its ends are used.",
                                     name, index + 1));
        }
    }
    return paths;
}

Batch batch_of(const AlternativesProblem& problem, const std::vector<Path>& initial,
               const AnnealOptions& options, const Context& context) {
    const Grid& grid = problem.objective.grid();
    Batch batch(problem.objective,
                grid.describe(problem.best.front()) + grid.describe(problem.best.back()), context);
    const bool paper = as_in_paper(options);
    const AnnealSettings settings = settings_of(options, {});
    const Schedule schedule = settings.schedule(paper ? paper_schedule : guided_schedule);
    batch.add_options(paper, picks_routes(options), problem.count, problem.separation,
                      problem.max_overlap, problem.max_stretch, schedule.first, schedule.last,
                      schedule.cooling, schedule.chain_length, settings.effort,
                      settings.segment.value_or(paper ? paper_segment : guided_segment),
                      settings.runs.value_or(paper ? paper_runs : guided_runs));
    batch.add_option(std::to_string(settings.seed));
    if (options.diversity.fallback) {
        batch.add_options(*options.diversity.fallback);
    }
    for (const Region& stop : problem.stops) {
        batch.add_input(stop);
    }
    if (problem.objective.is_anchored()) {
        batch.add_input(problem.objective.line_of(problem.best));
    }
    for (const Path& path : initial) {
        batch.add_input(path);
    }
    return batch;
}

/// The set that is wanted, from the routes of all the runs.
std::vector<Route> picked(const AlternativesProblem& problem, std::vector<Route> routes,
                          const AnnealOptions& options, const Context& context) {
    routes = as_in_paper(options) ? distinct_runs(problem, std::move(routes))
                                  : best_run(problem, std::move(routes));
    warn_of_shortfall(problem, routes.size(), context);
    for (Route& route : routes) {
        route.separation = problem.separation;
        route.fallback = options.diversity.fallback;
    }
    if (options.diversity.fallback) {
        warn_of_pinch_points(problem, routes, context);
    }
    return routes;
}

} // namespace

void AnnealOptions::check_ranges() const {
    constexpr Range fraction{Range::tiny, 1, "above 0 and at most 1"};
    search.check_ranges();
    diversity.check_ranges();
    above_zero.check("t0", annealing.first_temperature);
    above_zero.check("tf", annealing.last_temperature);
    fraction.check("beta", annealing.cooling);
    fraction.check("segment", annealing.segment);
    Range{1, 1e7, "a whole number from 1 to 10000000"}.check("chain-length",
                                                             annealing.chain_length);
    Range{1, 1e5, "a whole number from 1 to 100000"}.check("runs", annealing.runs);
}

void AnnealOptions::check(const Sharding& sharding) const {
    check_ranges();
    search.check();
    if (search.design.facility && (as_in_paper(*this) || sharding.is_used())) {
        throw UsageError("a facility is annealed by its own method, and not in shards.");
    }
    const AnnealSettings settings = settings_of(*this, sharding);
    const Schedule schedule =
        settings.schedule(as_in_paper(*this) ? paper_schedule : guided_schedule);
    const std::size_t moves = schedule.temperatures().size() * schedule.chain_length;
    if (!sharding.merge) {
        settings.check_work(moves);
    }
}

Alternatives plan_alternatives(const Site& site, std::span<const Place> places,
                               const AnnealOptions& options, const Context& context,
                               const RouteSet& initial, const Sharding& sharding) {
    const Job job(context);
    options.check(sharding);
    Objective centred =
        objective_between(site, options.search, initial.routes.empty() ? places : places.first(0));
    for (const Route& route : initial.routes) {
        centred = joining(centred, route);
    }
    const std::optional<double> fallback = options.diversity.fallback;
    if (as_in_paper(options) &&
        (has_limits(centred.design()) || centred.has_charges() || options.search.needs_headings() ||
         options.search.needs_anchors() || options.search.neighbours != 8 || fallback)) {
        throw UsageError("the paper's method anneals steps of 8 neighbours on the costs alone.");
    }
    if (fallback) {
        check_fallback_radius(*fallback, site.grid());
    }
    const std::vector<Line> lines =
        initial_lines(centred, initial.routes, cells_of(places), initial.name);
    const std::vector<Region> given =
        lines.empty() ? stops_of(places) : stops_from(lines, cells_of(places));
    const std::vector<Region> stops = stops_with_pins(given, centred);
    const auto finished = [&](const Objective& objective, std::vector<Route> routes,
                              std::optional<double> separation) {
        if (lines.empty()) {
            mark_ends(routes, places.front(), places.back());
        }
        RouteSet set = finished_set(site, objective, std::move(routes), context, vias_of(given));
        set.separation = separation;
        return set;
    };
    if (centred.design().facility) {
        FacilityStops ends{stops};
        std::vector<Route> starts = initial.routes;
        for (std::size_t index = 0; index < lines.size(); ++index) {
            if (starts[index].line.front() != lines[index].front()) {
                turn_round(starts[index], site.grid());
            }
            ends.points[0].push_back(lines[index].front());
            ends.points[1].push_back(lines[index].back());
        }
        ends.points = lines.empty() ? std::array{places.front().points(), places.back().points()}
                                    : ends.points;
        const Objective objective =
            anchored(centred, stops, {exact_ends_of(centred, ends.points[0], ends.points[1])});
        Alternatives found =
            facility_alternatives(site, objective, ends, options, std::move(starts), context);
        found.set = finished(objective, std::move(found.set.routes), found.set.separation);
        return found;
    }
    std::vector<Path> known;
    for (const Line& line : lines) {
        known.push_back(vertex_cells(line, site.grid()));
    }
    const GivenPoints points =
        lines.empty()
            ? GivenPoints{exact_ends_of(centred, places.front().points(), places.back().points())}
            : points_of(lines, centred);
    const Objective searched = anchored(centred, stops, points);
    BestRoute best = required_route(searched, stops, infinity, context, known);
    const Objective objective = with_bends_eased(searched, best);
    AlternativesProblem problem(objective, stops, std::move(best), options.diversity);
    if (fallback) {
        prepare_fallback(problem, *fallback, context);
    }
    const std::vector<Path> starts = initial_paths(problem, lines, options, initial.name, context);
    const auto batch = sharding.is_used()
                           ? std::optional(batch_of(problem, starts, options, context))
                           : std::nullopt;
    const AnnealSettings settings = settings_of(options, sharding);
    Annealed runs;
    if (sharding.merge) {
        runs = joined({{sharding.merge(*batch), {}, {}}});
    } else if (as_in_paper(options)) {
        runs = anneal_as_in_paper(problem, starts, settings, options.keeps_chain, context);
    } else {
        runs = anneal_guided(problem, starts, settings, context);
    }
    const bool picks = !sharding.shard && picks_routes(options);
    if (picks) {
        runs.routes = picked(problem, std::move(runs.routes), options, context);
    }
    return {finished(objective, std::move(runs.routes),
                     picks ? std::optional(problem.separation) : std::nullopt),
            std::move(runs.trace), std::move(runs.chain), batch};
}

} // namespace corridor
