#include "routing/grid_route.hpp"

#include "route/path.hpp"
#include "search/model/stencil.hpp"
#include "search/model/terms.hpp"
#include "search/tiled/cheapest.hpp"
#include "search/turns/heading_search.hpp"

#include <fmt/core.h>

namespace corridor {
namespace {

struct Outcome : HeadingResult {
    bool may_have_ties = true;
};

Outcome search(const Objective& objective, std::span<const Region> stops,
               const SearchOptions& options) {
    if (objective.settings().needs_headings()) {
        return {search_with_headings(objective, stops, objective.design().bend_cost.value_or(0),
                                     options)};
    }
    auto found = cheapest_path_via(objective.model(), stops, options);
    return found ? Outcome{{std::move(found->path)}, found->has_ties || stops.size() > 2}
                 : Outcome{};
}

/// A route of no steps passes no test of a term, so a cell in every stop is tested here.
std::vector<Region> without_barred_common_cells(const Objective& objective,
                                                std::span<const Region> stops) {
    std::vector<Region> usable(stops.begin(), stops.end());
    if (!objective.model().terms.empty()) {
        Region::Builder ends;
        stops.back().for_each_cell(stops.back().bounds(), [&](Cell cell) {
            if (!stops.front().contains(cell) || objective.leg(cell, cell) < infinity) {
                ends.add(cell);
            }
        });
        usable.back() = ends.build();
    }
    return usable;
}

/// The sum of a route's steps that cost less than `bound`, and whether any is free.
std::pair<double, bool> minor_steps(const Objective& objective, const Path& path, double bound) {
    double sum = 0;
    bool any_free = false;
    for (std::size_t at = 1; at < path.size(); ++at) {
        const double step = objective.leg(path[at - 1], path[at]);
        sum += step < bound ? step : 0;
        any_free = any_free || step == 0;
    }
    return {sum, any_free};
}

/// Totals cannot tell ways apart across free ground, or beyond a huge cost. So the search is run
/// again where they can, and its route is taken if it truly costs no more.
Path with_ties_broken(const Objective& objective, std::span<const Region> stops, Path path,
                      int threads) {
    const double total = objective.total(path);
    const auto take = [&](const Objective& sharper) {
        Outcome other = search(sharper, stops, {.threads = threads});
        const bool as_cheap = other.path && objective.total(*other.path) <= total * (1 + 1e-13);
        if (as_cheap) {
            path = std::move(*other.path);
        }
        return as_cheap;
    };
    const std::optional<Objective> lowered = with_huge_costs_lowered(objective, path);
    if (lowered) {
        take(*lowered);
    }
    const Objective& sharper = lowered ? *lowered : objective;
    if (minor_steps(objective, path, 0).second) {
        for (const double share : {1e-9, 1e-12}) {
            if (take(sharper.with_term(
                    tie_breaking_term(objective.grid(), path, sharper.total(path), share)))) {
                break;
            }
        }
    }
    return path;
}

/// On cells that are nearly square, a limit of 45 degrees bars half the turns that it is meant for.
void warn_of_near_miss(const Objective& objective, Cell place, const Context& context) {
    const double limit = objective.design().sharpest_turn();
    const CellScale& scale = objective.grid().scale(place.y);
    const auto moves = moves_for(objective.model().neighbours);
    double missed = 0;
    for (const Cell before : moves) {
        for (const Cell after : moves) {
            const std::array ways{scale.metres(as_point(before)), scale.metres(as_point(after))};
            const double on_squares = deflection(as_point(before), as_point(after));
            if (const double turn = deflection(ways[0], ways[1]);
                !turn_is_within(ways[0], ways[1], limit) && std::abs(on_squares - limit) < 1e-6 &&
                turn < limit + 3) {
                missed = std::max(missed, turn);
            }
        }
    }
    if (missed > 0) {
        context.warn(
            fmt::format("the cells are not quite square, so {0} {1:g} bars some of the "
                        "grid's turns of about that size. Give {0} {2:g}, or --straighten.",
                        limit == objective.design().max_turn ? "--max-turn" : "--bend-cost up to",
                        limit, std::ceil(missed * 10) / 10));
    }
}

} // namespace

std::optional<Objective> with_huge_costs_lowered(const Objective& objective, const Path& route) {
    const double total = objective.total(route);
    const double ordinary = minor_steps(objective, route, 1e-8 * total).first;
    if (!(ordinary > 0 && ordinary < 1e-8 * total)) {
        return std::nullopt;
    }
    const double knee = 10 * ordinary / std::min(objective.grid().cell_size(), 1.0);
    return objective.with_ground(std::make_shared<CachedRaster>(computed_raster(
        objective.grid(), [costs = objective.model().costs, knee, slope = 1e6 * ordinary / total](
                              const Window& window, Plane<double> out) {
            costs->read(window, out);
            for_each_cell({0, 0, window.width(), window.height()}, [&](Cell cell) {
                out[cell] = std::min(out[cell], knee + slope * out[cell]);
            });
        })));
}

HeadingResult grid_route(const Objective& objective, std::span<const Region> stops,
                         const SearchOptions& options, const Context& context) {
    if (objective.design().sharpest_turn() < 180) {
        warn_of_near_miss(objective, stops.front().first(), context);
    }
    const std::vector<Region> usable = without_barred_common_cells(objective, stops);
    Outcome outcome = search(objective, usable, options);
    if (!outcome.inexact_reason.empty()) {
        context.warn(outcome.inexact_reason + '.');
    }
    if (outcome.path && outcome.may_have_ties) {
        outcome.path =
            with_ties_broken(objective, usable, std::move(*outcome.path), options.threads);
    }
    return {std::move(outcome.path), outcome.inexact_reason, outcome.blocked};
}

} // namespace corridor
