#include "stats/study_tables.hpp"

#include <fmt/core.h>

#include <numeric>

namespace corridor {
namespace {

using Assessments = std::vector<const Assessment*>;

Value text_or_null(const std::string& text) { return text.empty() ? Value() : Value(text); }

/// Adds a column that only some routes files have.
void add_stated(Listing& listing, Heading heading, const Assessments& routes,
                Value (*get)(const Route&)) {
    listing.add(std::move(heading), routes, [get](const Assessment* a) { return get(a->route); });
    listing.drop_last_if_null();
}

void add_identity(Listing& listing, const Assessments& routes, bool shows_run) {
    listing.add({"route_id", "Route", Look::count}, routes,
                [](const Assessment* a) { return a->route.id; });
    add_stated(listing, {"name", "Name", Look::text}, routes,
               [](const Route& route) { return text_or_null(route.name); });
    add_stated(listing, {"pair_id", "Pair", Look::text}, routes,
               [](const Route& route) { return value_or_null(route.pair_id); });
    listing.add({"method", "Method", Look::text}, routes,
                [](const Assessment* a) { return text_or_null(a->route.method); });
    add_stated(listing, {"run", shows_run ? "Run" : "", Look::count}, routes,
               [](const Route& route) { return value_or_null(route.run); });
    add_stated(listing, {"seed", "", Look::count}, routes,
               [](const Route& route) { return value_or_null(route.seed); });
}

void add_measures(Listing& listing, const Assessments& routes, const Limits& limits) {
    listing.add({"cost", "Cost"}, routes,
                [](const Assessment* a) { return finite_or_null(a->route.price.cost); });
    add_stated(listing, {"objective", "Objective"}, routes,
               [](const Route& route) { return value_or_null(route.objective); });
    add_stated(listing, {"other_cost", "Other cost"}, routes,
               [](const Route& route) { return value_or_null(route.other_cost); });
    listing.add({"length_m", "Length km", Look::kilometres}, routes,
                [](const Assessment* a) { return a->route.price.length; });
    listing.add({"cells", "Cells", Look::count}, routes,
                [](const Assessment* a) { return a->route.price.cells; });
    listing.add({"bends", "Bends", Look::count}, routes,
                [](const Assessment* a) { return a->alignment.bends; });
    listing.add({"sharpest_turn_deg", limits.max_turn < 180 ? "Turn deg" : "", Look::tenths},
                routes, [](const Assessment* a) { return a->alignment.sharpest_turn.value; });
    listing.add({"shortest_leg_m", limits.min_leg > 0 ? "Leg m" : "", Look::tenths}, routes,
                [](const Assessment* a) { return a->alignment.shortest_leg.value; });
}

void add_relief(Listing& listing, const Assessments& routes) {
    const auto add = [&](Heading heading, double (*get)(const Relief&)) {
        listing.add(std::move(heading), routes, [get](const Assessment* a) {
            return a->relief->lowest < infinity ? Value(get(*a->relief)) : Value();
        });
    };
    add({"lowest_m"}, [](const Relief& relief) { return relief.lowest; });
    add({"highest_m", "Top m", Look::whole},
        [](const Relief& relief) { return relief.highest.value; });
    add({"climb_m", "Climb m", Look::whole}, [](const Relief& relief) { return relief.climb; });
    add({"descent_m"}, [](const Relief& relief) { return relief.descent; });
    add({"steepest_grade_pct", "Grade %", Look::tenths},
        [](const Relief& relief) { return relief.steepest.value; });
}

void add_verdict(Listing& listing, const Assessments& routes, const Grid& grid) {
    listing.add({"feasible", "Feasible", Look::flag}, routes,
                [](const Assessment* a) { return static_cast<std::int64_t>(a->feasible()); });
    listing.add({"reason", "", Look::text}, routes, [&](const Assessment* a) {
        std::string reasons;
        for (const Fault& fault : a->faults) {
            reasons += (reasons.empty() ? "" : "; ") + fault.reason;
            listing.notes.push_back(fmt::format("Route {} {}.", a->route.id, fault.reason));
        }
        return text_or_null(reasons);
    });
    for (const auto& [key, axis] : {std::pair{"fault_x", &Point::x}, {"fault_y", &Point::y}}) {
        listing.add({key}, routes, [&grid, member = axis](const Assessment* a) {
            return a->feasible() ? Value() : Value(grid.to_map(a->faults.front().place).*member);
        });
    }
}

/// One figure of each feasible route of a group.
struct Sample {
    const Group* group = nullptr;
    std::string figure;
    std::vector<double> values{};

    double mean() const {
        return std::accumulate(values.begin(), values.end(), 0.0) /
               static_cast<double>(values.size());
    }
    double deviation() const {
        double squares = 0;
        const double centre = mean();
        for (const double value : values) {
            squares += (value - centre) * (value - centre);
        }
        return values.size() > 1 ? std::sqrt(squares / static_cast<double>(values.size() - 1))
                                 : infinity;
    }
};

std::vector<Sample> samples_of(const Study& study) {
    std::vector<Sample> samples;
    for (const Group& group : study.groups) {
        Sample cost{&group, "cost"};
        Sample length{&group, "length_m"};
        Sample cells{&group, "cells"};
        for (const std::size_t member : group.members) {
            if (const StudiedRoute& studied = study.routes[member]; studied.feasible()) {
                cost.values.push_back(studied.route.price.cost);
                length.values.push_back(studied.route.price.length);
                cells.values.push_back(static_cast<double>(studied.route.price.cells));
            }
        }
        if (!cost.values.empty()) {
            samples.insert(samples.end(), {cost, length, cells});
        }
    }
    return samples;
}

} // namespace

Listing routes_listing(const Study& study) {
    Assessments routes;
    for (const StudiedRoute& studied : study.routes) {
        routes.push_back(&studied);
    }
    Listing listing{"routes", "Routes"};
    add_identity(listing, routes, study.has_several_runs());
    if (study.routes.front().file != study.routes.back().file) {
        listing.add({"file", "File", Look::text}, study.routes,
                    [](const StudiedRoute& c) { return c.file; });
    }
    add_measures(listing, routes, study.setting.limits);
    listing.add({"optimum"}, study.routes,
                [](const StudiedRoute& c) { return value_or_null(c.optimum); });
    listing.add({"stretch", "Stretch", Look::ratio}, study.routes,
                [](const StudiedRoute& c) { return value_or_null(c.route.stretch); });
    if (study.has_baseline) {
        listing.add({"gain", "Gain", Look::share}, study.routes,
                    [&](const StudiedRoute& c) { return value_or_null(study.gain(c)); });
    }
    listing.add({"largest_overlap", "Overlap", Look::share}, study.routes,
                [](const StudiedRoute& c) { return value_or_null(c.largest_overlap); });
    if (study.setting.heights) {
        add_relief(listing, routes);
    }
    add_verdict(listing, routes, study.setting.grid());
    return listing;
}

Listing baseline_listing(const Study& study) {
    Assessments routes;
    for (const Group& group : study.groups) {
        if (group.baseline) {
            routes.push_back(&*group.baseline);
        }
    }
    Listing listing{"baseline", "Baseline"};
    add_identity(listing, routes, false);
    add_measures(listing, routes, {});
    if (study.setting.heights) {
        add_relief(listing, routes);
    }
    return listing;
}

Listing summary_listing(const Study& study) {
    const std::vector<Sample> samples = samples_of(study);
    Listing listing{"summary", "Summary of the feasible routes"};
    listing.add({"pair_id", "Pair", Look::text}, samples,
                [](const Sample& s) { return value_or_null(s.group->pair_id); });
    listing.drop_last_if_null();
    listing.add({"figure", "Figure", Look::text}, samples,
                [](const Sample& s) { return s.figure; });
    listing.add({"routes", "Routes", Look::count}, samples,
                [](const Sample& s) { return std::int64_t{std::ssize(s.values)}; });
    listing.add({"best", "Best"}, samples, [](const Sample& s) {
        return *std::min_element(s.values.begin(), s.values.end());
    });
    listing.add({"mean", "Mean"}, samples, [](const Sample& s) { return s.mean(); });
    listing.add({"worst", "Worst"}, samples, [](const Sample& s) {
        return *std::max_element(s.values.begin(), s.values.end());
    });
    listing.add({"deviation", "Deviation"}, samples,
                [](const Sample& s) { return finite_or_null(s.deviation()); });
    return listing;
}

Listing overlaps_listing(const Study& study) {
    const std::vector<Comparison>& pairs = study.comparisons;
    const auto group_of = [&](const Comparison& c) -> const Group& {
        return study.groups[study.routes[c.first].group];
    };
    Listing listing{"overlaps", "Overlaps"};
    listing.add({"pair_id", "Pair", Look::text}, pairs,
                [&](const Comparison& c) { return value_or_null(group_of(c).pair_id); });
    listing.drop_last_if_null();
    listing.add({"route_id", "Route", Look::count}, pairs,
                [&](const Comparison& c) { return study.routes[c.first].route.id; });
    listing.add({"other_route_id", "Other", Look::count}, pairs,
                [&](const Comparison& c) { return study.routes[c.second].route.id; });
    listing.add({"overlap", "Overlap", Look::share}, pairs,
                [](const Comparison& c) { return c.overlap; });
    listing.add({"separation_m", "Within m", Look::whole}, pairs,
                [&](const Comparison& c) { return group_of(c).separation; });
    listing.add({"area_between_m2", "Between km2", Look::square_kilometres}, pairs,
                [](const Comparison& c) { return c.area; });
    listing.add({"greatest_distance_m", "Farthest km", Look::kilometres}, pairs,
                [](const Comparison& c) { return c.distance; });
    return listing;
}

Listing rules_listing(const Study& study) {
    Listing listing{"rules",
                    "Rules",
                    {{"route_id", "Route", Look::count},
                     {"rule", "Rule", Look::text},
                     {"length_m", "Inside km", Look::kilometres},
                     {"crossings", "Crossings", Look::count},
                     {"cost", "Cost"},
                     {"cost_share", "Share", Look::share}}};
    for (std::size_t index = 0; index < study.routes.size(); ++index) {
        const Route& route = study.routes[index].route;
        for (const Term& term : study.terms) {
            const TermTotals& totals = term.totals[index];
            listing.rows.push_back(
                {route.id, term.name, term.is_rule ? totals.length : Value(),
                 term.is_rule ? totals.crossings : Value(), value_or_null(totals.cost),
                 finite_or_null(totals.cost.value_or(infinity) / route.price.cost)});
        }
    }
    return listing;
}

} // namespace corridor
