#include "stats/study_tables.hpp"

#include <fmt/core.h>

namespace corridor {
namespace {

using enum NumberFormat;

/// Takes out the first column, which is `pair_id`, unless some group has one.
ResultTable without_idle_pairs(ResultTable table, const Study& study) {
    if (std::ranges::none_of(study.groups,
                             [](const Group& group) { return group.pair_id.has_value(); })) {
        table.columns.erase(table.columns.begin());
        for (std::vector<Value>& row : table.rows) {
            row.erase(row.begin());
        }
    }
    return table;
}

Value id_of(const Study& study, std::optional<std::size_t> route) {
    return route ? Value(study.routes[*route].route.id) : Value();
}

/// Map coordinates in degrees need their decimals.
NumberFormat coordinates_of(const Grid& grid) {
    return norm(grid.to_map(Point{1, 1}) - grid.to_map(Point{})) < 1 ? degrees : coordinate;
}

} // namespace

ResultTable pinch_points_table(const Study& study) {
    const Grid& grid = study.inputs.grid();
    ResultTable table{"pinch_points",
                      "Pinch points, where one disc touches every route",
                      {{"pair_id", "Pair", text},
                       {"chainage", "At km", kilometres},
                       {"x", "X", coordinates_of(grid)},
                       {"y", "Y", coordinates_of(grid)},
                       {"from_m", "From km", kilometres},
                       {"to_m", "To km", kilometres},
                       {"radius_m", "Radius m", whole},
                       {"least_radius_m", "Least radius m", whole}}};
    for (const Group& group : study.groups) {
        for (const PinchPoint& point : group.pinch_points) {
            const Point map = grid.to_map(point.centre);
            table.rows.push_back({value_or_null(group.pair_id), point.chainage, map.x, map.y,
                                  point.start, point.end, group.pinch_radius, point.least_radius});
        }
    }
    return without_idle_pairs(std::move(table), study);
}

ResultTable refusals_table(const Study& study) {
    const Grid& grid = study.inputs.grid();
    ResultTable table{"refusals",
                      "Refusals",
                      {{"pair_id", "Pair", text},
                       {"chainage", "At km", kilometres},
                       {"x", "X", coordinates_of(grid)},
                       {"y", "Y", coordinates_of(grid)},
                       {"routes", "Avoided by", text},
                       {"cheapest", "Cheapest", count},
                       {"cheapest_cost", study.labels.with_unit("Its cost")},
                       {"cheapest_extra", "Its extra", extra},
                       {"optimum", study.labels.with_unit("Optimum")},
                       {"optimum_extra", "Rise", extra},
                       {"reroute", study.labels.with_unit("Reroute")},
                       {"reroute_extra", "Reroute adds", extra}}};
    for (const Group& group : study.groups) {
        for (const Refusal& refusal : group.refusals) {
            std::string routes;
            for (const std::size_t member : refusal.avoiding) {
                routes +=
                    fmt::format("{}{}", routes.empty() ? "" : " ", study.routes[member].route.id);
            }
            const Point map = grid.to_map(refusal.centre);
            table.rows.push_back(
                {value_or_null(group.pair_id), refusal.chainage, map.x, map.y,
                 routes.empty() ? Value() : routes, id_of(study, refusal.cheapest),
                 refusal.cheapest ? study.routes[*refusal.cheapest].route.price.cost : Value(),
                 value_or_null(refusal.extra), value_or_null(refusal.optimum),
                 value_or_null(refusal.rise), value_or_null(refusal.reroute),
                 value_or_null(refusal.reroute_extra)});
        }
    }
    return without_idle_pairs(std::move(table), study);
}

ResultTable break_even_table(const Study& study) {
    ResultTable table{"break_even",
                      "Factors at which the best route changes",
                      {{"pair_id", "Pair", text},
                       {"rule", "Rule", text},
                       {"uncertainty", "Uncertainty", share},
                       {"lower_factor", "Lower factor", factor},
                       {"lower_route_id", "Then best", count},
                       {"upper_factor", "Upper factor", factor},
                       {"upper_route_id", "Then best", count}}};
    for (const BreakEven& found : study.uncertainty->break_evens) {
        const Uncertainty::Weight& weight = study.uncertainty->weights[found.weight];
        std::vector<Value> row{value_or_null(study.groups[found.group].pair_id), weight.name,
                               weight.share};
        for (const std::optional<Switch>& change : {found.lower, found.upper}) {
            row.insert(row.end(), {change ? change->factor : Value(),
                                   change ? id_of(study, change->route) : Value()});
        }
        table.rows.push_back(std::move(row));
    }
    return without_idle_pairs(std::move(table), study);
}

ResultTable draws_table(const Study& study) {
    const Uncertainty& uncertainty = *study.uncertainty;
    ResultTable table{"draws",
                      "Draws",
                      {{"draw", "Draw", count},
                       {"rule", "Rule", text},
                       {"factor", "Factor", ratio},
                       {"best_route_id", "Best route", count},
                       {"optimum", study.labels.with_unit("Optimum")}}};
    for (std::size_t draw = 0; draw < uncertainty.draws.size(); ++draw) {
        for (std::size_t weight = 0; weight < uncertainty.weights.size(); ++weight) {
            if (uncertainty.weights[weight].counts) {
                table.rows.push_back(
                    {static_cast<std::int64_t>(draw) + 1, uncertainty.weights[weight].name,
                     uncertainty.draws[draw][weight],
                     uncertainty.winners.empty() ? Value()
                                                 : id_of(study, uncertainty.winners[draw]),
                     uncertainty.optima.empty() ? Value()
                                                : finite_or_null(uncertainty.optima[draw])});
            }
        }
    }
    return table;
}

} // namespace corridor
