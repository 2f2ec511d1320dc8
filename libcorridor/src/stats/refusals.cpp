#include "grid/burn.hpp"
#include "route/chainage.hpp"
#include "route/overlap.hpp"
#include "search/tiled/cheapest.hpp"
#include "stats/study.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace corridor {
namespace {

constexpr double most_refusals = 100'000; // of one group

std::vector<Refusal> refusals_along(const Study& study, const Group& group, double radius) {
    const Grid& grid = study.inputs.grid();
    const Route& first = study.routes[group.chosen()].route;
    const Chainage chainage(first.line, grid);
    const double count = std::max(std::round(chainage.length() / radius), 1.0);
    if (count > most_refusals) {
        throw UsageError(fmt::format("--refusal {:g} would make {:.0f} rows along route {}, and "
                                     "the limit is {:.0f}. Give a larger radius; it is in metres.",
                                     radius, count, first.id, most_refusals));
    }
    std::vector<std::pair<std::size_t, Chainage>> others;
    for (const std::size_t member : study.feasible_in(group)) {
        others.emplace_back(member, Chainage(vertices_of(study.routes[member].route.line), grid));
    }
    Line fixed = group.vias;
    std::ranges::copy(study.inputs.design.pins, std::back_inserter(fixed));
    const PinchRule stops = PinchRule::along(first.line, fixed, radius / 3);
    std::vector<Refusal> refusals;
    for (int row = 0; row < count; ++row) {
        const double metres = (row + 0.5) * chainage.length() / count;
        Refusal& refusal = refusals.emplace_back(Refusal{metres, chainage.at(metres)});
        refusal.is_at_a_stop = stops.exemption(refusal.centre, grid) >= 0;
        for (const auto& [member, other] : others) {
            if (other.distance_to(refusal.centre) > radius) {
                refusal.avoiding.push_back(member);
                if (!refusal.cheapest ||
                    group.figure_of(study.routes[member].route) <
                        group.figure_of(study.routes[*refusal.cheapest].route)) {
                    refusal.cheapest = member;
                    refusal.extra = study.routes[member].route.extra;
                }
            }
        }
    }
    return refusals;
}

void add_optima(const Study& study, Group& group, double radius, const Context& context) {
    const AssessmentInputs& inputs = study.inputs;
    const StudiedRoute& first = study.routes[group.chosen()];
    const auto search = [&](RasterSourcePtr costs, int threads) {
        const auto found =
            cheapest_path({.costs = std::move(costs), .pricing = inputs.pricing},
                          Region(first.first_cell), Region(first.last_cell), {.threads = threads});
        return found ? std::optional(found->path) : std::nullopt;
    };
    const auto price = [&](const Path& path) {
        return price_line(*inputs.surface, line_through(path), inputs.pricing).cost;
    };
    const bool has_ends =
        inputs.surface->passable(first.first_cell) && inputs.surface->passable(first.last_cell);
    const auto best = has_ends ? search(inputs.surface, context.threads()) : std::nullopt;
    if (!best) {
        return;
    }
    const double unrefused = price(*best);
    parallel_for(group.refusals.size(), context, "trying refusals", [&](std::size_t index) {
        Refusal& refusal = group.refusals[index];
        Region disc = region_near({refusal.centre}, radius, inputs.grid());
        // A cell beside a diagonal step may close its corner.
        if (std::none_of(best->begin(), best->end(), [&](Cell cell) {
                return disc.meets(Window::of(cell).grown({1, 1}));
            })) {
            refusal.optimum = unrefused;
        } else if (const auto path =
                       search(raised_on(inputs.surface, std::move(disc), infinity), 1)) {
            refusal.optimum = price(*path);
        }
        refusal.rise = refusal.optimum ? extra_of(*refusal.optimum, unrefused) : std::nullopt;
    });
}

} // namespace

void add_pinch_points(Study& study, const Context& context, std::optional<double> radius) {
    const Grid& grid = study.inputs.grid();
    parallel_for(study.groups.size(), context.threads(), [&](std::size_t index) {
        Group& group = study.groups[index];
        const std::vector<std::size_t> feasible = study.feasible_in(group);
        if (feasible.size() < 2) {
            if (radius) {
                context.warn("pinch points are looked for only among two or more feasible routes. "
                             "With one, any refusal on it takes the set.");
            }
            return;
        }
        std::optional<double> chosen = radius;
        std::vector<Line> lines;
        for (const std::size_t member : feasible) {
            const Route& route = study.routes[member].route;
            chosen = !chosen && route.fallback > 0.0 ? route.fallback : chosen;
            lines.push_back(route.line);
        }
        group.pinch_radius = std::clamp(chosen.value_or(group.separation), grid.cell_size() / 100,
                                        grid.cell_size() * 1e7);
        const PinchRule rule = PinchRule::along(lines.front(), group.vias, group.pinch_radius);
        group.pinch_points = pinch_points(lines, rule, grid);
        group.is_all_exempt = group.pinch_points.empty() &&
                              pinch_points(std::span(lines).first(1), rule, grid).empty();
        if (group.is_all_exempt && radius) {
            context.warn(
                fmt::format("--fallback {:g} tests nothing, because all of route {} is within "
                            "three radii of an end or a via place. Give a smaller radius.",
                            *radius, study.routes[group.lead].route.id));
        }
    });
}

void add_refusals(Study& study, const Context& context, double radius) {
    study.refusal_radius = radius;
    for (Group& group : study.groups) {
        group.refusals = refusals_along(study, group, radius);
        add_optima(study, group, radius, context);
    }
}

} // namespace corridor
