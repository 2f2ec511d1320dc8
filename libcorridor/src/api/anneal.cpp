#include "api/anneal.hpp"

#include "alternatives/anneal/guided.hpp"
#include "alternatives/anneal/paper.hpp"
#include "alternatives/fallback.hpp"
#include "files/annealing_record.hpp"
#include "files/route_file.hpp"
#include "files/shard_file.hpp"
#include "route/layout.hpp"
#include "route/path.hpp"
#include "routing/router.hpp"

#include <fmt/core.h>

namespace corridor {
namespace {

bool as_in_paper(const AnnealRequest& request) { return *request.method == AnnealMethod::paper; }

/// Otherwise every run's route is written.
bool picks_routes(const AnnealRequest& request) { return !as_in_paper(request) || request.routes; }

AnnealSettings settings_of(const AnnealRequest& request) {
    AnnealSettings settings{request.first_temperature.if_given(),
                            request.last_temperature.if_given(),
                            request.cooling.if_given(),
                            request.chain_length.if_given(),
                            request.segment.if_given(),
                            request.runs.if_given(),
                            as_in_paper(request) ? 1 : *request.shape.effort,
                            *request.seed,
                            *request.shards.shard};
    if (as_in_paper(request) && request.routes && !request.runs) {
        settings.runs = 4 * *request.routes;
    }
    return settings;
}

Annealed anneal(const AnnealRequest& request, const AlternativesProblem& problem,
                const std::vector<Path>& initial, const Context& context) {
    return as_in_paper(request) ? anneal_as_in_paper(problem, initial, settings_of(request),
                                                     *request.keep_chain, context)
                                : anneal_guided(problem, initial, settings_of(request), context);
}

/// The start, the via places and the end, and the lines of the initial routes.
std::pair<std::vector<Region>, std::vector<Line>> places_of(const AnnealRequest& request,
                                                            const std::vector<Place>& given,
                                                            const Objective& objective,
                                                            const Context& context) {
    std::vector<Region> stops = cells_of(given);
    if (!request.initial) {
        return {stops, {}};
    }
    const std::vector<Line> lines =
        initial_lines(objective, read_routes(context, *request.initial, objective.grid()), stops,
                      display_name(*request.initial));
    std::array<Region::Builder, 2> ends;
    for (const Line& line : lines) {
        const Path cells = cells_along(line);
        ends[0].add(cells.front());
        ends[1].add(cells.back());
    }
    stops.insert(stops.begin(), ends[0].build());
    stops.push_back(ends[1].build());
    return {stops, lines};
}

std::vector<Path> initial_paths(const AnnealRequest& request, const AlternativesProblem& problem,
                                const std::vector<Line>& lines, const Context& context) {
    std::vector<Path> paths;
    for (std::size_t index = 0; index < lines.size(); ++index) {
        Path path = problem.alignment && !as_in_paper(request)
                        ? as_alignment(problem, lines[index])
                        : as_steps(problem.objective, lines[index], problem.vias());
        if (!path.empty()) {
            paths.push_back(std::move(path));
        } else if (problem.has_room()) {
            context.warn(fmt::format("{}: no alignment within the limits was found near its route "
                                     "number {}, so only its ends are used.",
                                     display_name(*request.initial), index + 1));
        }
    }
    return paths;
}

std::optional<Batch> batch_of(const AnnealRequest& request, const AlternativesProblem& problem,
                              const std::vector<Path>& initial, const Context& context) {
    if (!request.shards.shard && !request.shards.merge) {
        return std::nullopt;
    }
    const Grid& grid = problem.objective.grid();
    Batch batch(problem.objective,
                request.shards.as_typed + grid.describe(problem.best.front()) +
                    grid.describe(problem.best.back()),
                context);
    const bool paper = as_in_paper(request);
    const AnnealSettings settings = settings_of(request);
    const Schedule schedule = settings.schedule(paper ? paper_schedule : guided_schedule);
    batch.add_options(paper, picks_routes(request), problem.count, problem.separation,
                      problem.max_overlap, problem.max_stretch, schedule.first, schedule.last,
                      schedule.cooling, schedule.chain_length, settings.effort,
                      settings.segment.value_or(paper ? paper_segment : guided_segment),
                      settings.runs.value_or(paper ? paper_runs : guided_runs));
    batch.add_option(std::to_string(settings.seed));
    if (request.fallback) {
        batch.add_options(*request.fallback);
    }
    for (const Region& stop : problem.stops) {
        batch.add_input(stop);
    }
    for (const Path& path : initial) {
        batch.add_input(path);
    }
    return batch;
}

} // namespace

void AnnealRequest::check() const {
    shape.check(costs);
    shards.check();
    exclude(initial, {ends.from, ends.to});
    if (!via) {
        exclude(initial, {ends.points_crs, ends.snap});
    }
    exclude(shards.merge, {trace, keep_chain});
    if (!initial && !(ends.from && ends.to)) {
        throw UsageError("the ends are missing. Give --initial, or --from and --to.");
    }
    const bool paper = as_in_paper(*this);
    only_with({keep_chain}, paper, "--method paper");
    only_with({shape.max_turn, shape.min_leg, shape.max_grade, shape.grade_cost, shape.grade_table,
               shape.row_width, shape.min_radius, costs.crossing_lines, fallback},
              !paper, "--method guided");
    only_with({fallback}, *routes > 1, "--routes 2 or more");
    only_with({shape.bend_cost}, !paper || *shape.bend_cost == shape.bend_cost->least(),
              "--method guided, when it has classes");
    only_with({shape.neighbours}, !paper || *shape.neighbours == 8, "--method guided");
    only_with({shape.bend_cost, shape.effort}, !paper || shape.straighten,
              "--method guided or --straighten");
    const AnnealSettings settings = settings_of(*this);
    const Schedule schedule = settings.schedule(paper ? paper_schedule : guided_schedule);
    const std::size_t moves = schedule.temperatures().size() * schedule.chain_length;
    if (!shards.merge) {
        settings.check_work(moves);
    }
    only_with({diversity.separation, diversity.max_overlap, diversity.max_stretch},
              picks_routes(*this), "--routes or --method guided");
}

RoutesResult run_anneal(const AnnealRequest& request, const Context& context) {
    request.check();
    Outputs outputs(context, request.output);
    const RouteOutput output(outputs, request.bends);
    Output* trace = outputs.extra(request.trace);

    const Objective objective = request.shape.open(context, request.costs);
    const Grid& grid = objective.grid();
    if (request.fallback) {
        check_fallback_radius(*request.fallback, grid);
    }
    const std::vector<Place> places = request.ends.find(context, objective, *request.via);
    const auto [stops, lines] = places_of(request, places, objective, context);
    std::vector<Path> known;
    for (const Line& line : lines) {
        known.push_back(vertex_cells(line, grid));
    }
    Diversity diversity = request.diversity.of(*request.routes);
    diversity.fallback = *request.fallback;
    AlternativesProblem problem(
        objective, stops, required_route(objective, stops, infinity, context, known), diversity);
    if (request.fallback) {
        plan_fallback(problem, *request.fallback, context);
    }
    const std::vector<Path> initial = initial_paths(request, problem, lines, context);
    const ShardRequest& shards = request.shards;
    const std::optional<Batch> batch = batch_of(request, problem, initial, context);
    Annealed result;
    if (shards.merge) {
        result.routes = read_shards(context, shards.files, *batch, objective.surface(),
                                    request.costs.pricing());
        rank_routes(result.routes);
    } else {
        result = anneal(request, problem, initial, context);
    }

    Metadata metadata;
    if (shards.shard) {
        metadata = shard_metadata(*shards.shard, *batch, result.routes.size());
    } else if (picks_routes(request)) {
        result.routes = as_in_paper(request) ? distinct_runs(problem, std::move(result.routes))
                                             : best_run(problem, std::move(result.routes));
        warn_of_shortfall(problem, result.routes.size(), context);
        for (Route& route : result.routes) {
            route.separation = problem.separation;
            route.fallback = request.fallback.if_given();
        }
        if (request.fallback) {
            warn_of_pinch_points(problem, result.routes, context);
        }
        metadata["CORRIDOR_SEPARATION"] = as_text(problem.separation);
    }
    if (!request.initial) {
        mark_ends(result.routes, places.front(), places.back());
    }
    mark_vias(result.routes, problem.vias(), grid);
    output.write(result.routes, objective, metadata,
                 request.keep_chain ? std::vector{chain_layer(result, grid)}
                                    : std::vector<Layer>{});
    if (trace != nullptr) {
        trace->write(trace_csv(result.trace));
    }
    request.shape.check_routes(result.routes, grid, context);
    outputs.commit();
    return {grid, std::move(result.routes)};
}

} // namespace corridor
