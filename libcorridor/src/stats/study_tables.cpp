#include "stats/study_tables.hpp"

#include "files/route_file.hpp"

#include <fmt/core.h>

#include <numeric>

namespace corridor {
namespace {

using Assessments = std::vector<const Assessment*>;

Value text_or_null(const std::string& text) { return text.empty() ? Value() : Value(text); }

/// Adds a column that only some routes files have.
void add_stated(ResultTable& results, ResultColumn column, const Assessments& routes,
                Value (*get)(const Route&)) {
    results.add(std::move(column), routes, [get](const Assessment* a) { return get(a->route); });
    results.drop_last_if_null();
}

void add_identity(ResultTable& results, const Assessments& routes, bool shows_run) {
    results.add({"route_id", "Route", NumberFormat::count}, routes,
                [](const Assessment* a) { return a->route.id; });
    add_stated(results, {"name", "Name", NumberFormat::text}, routes,
               [](const Route& route) { return text_or_null(route.name); });
    add_stated(results, {"pair_id", "Pair", NumberFormat::text}, routes,
               [](const Route& route) { return value_or_null(route.pair_id); });
    results.add({"method", "Method", NumberFormat::text}, routes,
                [](const Assessment* a) { return text_or_null(a->route.method); });
    add_stated(results, {"run", shows_run ? "Run" : "", NumberFormat::count}, routes,
               [](const Route& route) { return value_or_null(route.run); });
    add_stated(results, {"seed", "", NumberFormat::count}, routes,
               [](const Route& route) { return value_or_null(route.seed); });
}

template <typename Test> bool any_route(const Assessments& routes, Test test) {
    return std::any_of(routes.begin(), routes.end(), [&](const Assessment* a) { return test(*a); });
}

void add_measures(ResultTable& results, const Assessments& routes, const Labels& labels) {
    const bool limits_turns =
        any_route(routes, [](const Assessment& a) { return a.design.sharpest_turn() < 180; });
    const bool limits_legs =
        any_route(routes, [](const Assessment& a) { return a.design.min_leg > 0; });
    results.add({"cost", labels.with_unit("Cost")}, routes,
                [](const Assessment* a) { return finite_or_null(a->route.price.cost); });
    add_stated(results, {"objective", labels.with_unit("Objective")}, routes,
               [](const Route& route) { return value_or_null(route.objective); });
    add_stated(results, {"other_cost", labels.other_cost}, routes,
               [](const Route& route) { return value_or_null(route.other_cost); });
    results.add({"length_m", "Length km", NumberFormat::kilometres}, routes,
                [](const Assessment* a) { return a->route.price.length; });
    results.add({"cells", "Cells", NumberFormat::count}, routes,
                [](const Assessment* a) { return a->route.price.cells; });
    results.add({"bends", "Bends", NumberFormat::count}, routes,
                [](const Assessment* a) { return a->shape.bends; });
    results.add({"sharpest_turn_deg", limits_turns ? "Turn deg" : "", NumberFormat::tenths}, routes,
                [](const Assessment* a) { return a->shape.sharpest_turn; });
    results.add({"shortest_leg_m", limits_legs ? "Leg m" : "", NumberFormat::tenths}, routes,
                [](const Assessment* a) { return a->shape.shortest_leg; });
}

void add_relief(ResultTable& results, const Assessments& routes) {
    const auto add = [&](ResultColumn column, double (*get)(const Relief&)) {
        results.add(std::move(column), routes, [get](const Assessment* a) {
            return a->relief->lowest < infinity ? Value(get(*a->relief)) : Value();
        });
    };
    add({"lowest_m"}, [](const Relief& relief) { return relief.lowest; });
    add({"highest_m", "Top m", NumberFormat::whole},
        [](const Relief& relief) { return relief.highest.value; });
    add({"climb_m", "Climb m", NumberFormat::whole},
        [](const Relief& relief) { return relief.climb; });
    add({"descent_m"}, [](const Relief& relief) { return relief.descent; });
    add({"steepest_grade_pct", "Grade %", NumberFormat::tenths},
        [](const Relief& relief) { return relief.steepest.value; });
}

void add_verdict(ResultTable& results, const Assessments& routes, const Grid& grid) {
    results.add({"feasible", "Feasible", NumberFormat::flag}, routes,
                [](const Assessment* a) { return static_cast<std::int64_t>(a->feasible()); });
    results.add({"reason", "", NumberFormat::text}, routes, [&](const Assessment* a) {
        std::string reasons;
        for (const Fault& fault : a->faults) {
            reasons += (reasons.empty() ? "" : "; ") + fault.reason;
            results.notes.push_back(
                fmt::format("{} {} {}.", results.columns.front().title, a->route.id, fault.reason));
        }
        return text_or_null(reasons);
    });
    for (const auto& [key, axis] : {std::pair{"fault_x", &Point::x}, {"fault_y", &Point::y}}) {
        results.add({key}, routes, [&grid, member = axis](const Assessment* a) {
            return a->feasible() ? Value() : Value(grid.to_map(a->faults.front().place).*member);
        });
    }
}

void add_design_figures(ResultTable& results, const Assessments& routes, const Labels& labels) {
    const auto add = [&](ResultColumn column, auto get) {
        results.add(std::move(column), routes, get);
        results.drop_last_if_null();
    };
    const std::string shape = "Crossings and curves";
    add({"crossings", "Crossings", NumberFormat::count, shape},
        [](const Assessment* a) { return value_or_null(a->route.crossings); });
    add({"smallest_angle_deg", "Smallest angle deg", NumberFormat::tenths, shape},
        [](const Assessment* a) {
            return a->crossings ? value_or_null(a->crossings->smallest_angle()) : Value();
        });
    if (any_route(routes, [](const Assessment& a) {
            return a.shape.has_arcs || a.design.min_radius > 0;
        })) {
        results.add({"smallest_radius_m", "Smallest radius m", NumberFormat::tenths, shape}, routes,
                    [](const Assessment* a) { return finite_or_null(a->shape.smallest_radius); });
    }
    add({"ground_length_m", "On ground km", NumberFormat::kilometres}, [](const Assessment* a) {
        return a->relief && a->relief->lowest < infinity ? Value(a->relief->length) : Value();
    });
    // Every price has the same parts.
    const auto priced =
        std::ranges::find_if(routes, [](const Assessment* a) { return a->price.has_value(); });
    for (std::size_t part = 0; priced != routes.end() && part < (*priced)->price->parts.size();
         ++part) {
        const std::string& name = (*priced)->price->parts[part].name;
        const std::string title = static_cast<char>(std::toupper(name.front())) + name.substr(1);
        const bool counts = any_route(routes, [part](const Assessment& a) {
            return a.price && a.price->parts[part].amount != 0;
        });
        add({name + "_cost", counts ? labels.with_unit(title) : "", NumberFormat::figure,
             "Parts of the objective"},
            [part](const Assessment* a) {
                return a->price ? Value(a->price->parts[part].amount) : Value();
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
    for (const Group& group : study.rivals()) {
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

ResultTable routes_table(const Study& study) {
    Assessments routes;
    for (const StudiedRoute& studied : study.routes) {
        routes.push_back(&studied);
    }
    ResultTable results{"routes", study.is_network ? "Links" : "Routes"};
    add_identity(results, routes, study.has_several_runs());
    results.columns.front().title = study.is_network ? "Link" : "Route";
    if (study.routes.front().file != study.routes.back().file) {
        results.add({"file", "File", NumberFormat::text}, study.routes,
                    [](const StudiedRoute& c) { return c.file; });
    }
    add_measures(results, routes, study.labels);
    results.add({"optimum"}, study.routes,
                [](const StudiedRoute& c) { return value_or_null(c.optimum); });
    results.add({"stretch", "Stretch", NumberFormat::ratio}, study.routes,
                [](const StudiedRoute& c) { return value_or_null(c.route.stretch); });
    if (study.has_baseline) {
        results.add({"gain", "Gain", NumberFormat::share}, study.routes,
                    [&](const StudiedRoute& c) { return value_or_null(study.gain(c)); });
    }
    results.add({"largest_overlap", "Overlap", NumberFormat::share}, study.routes,
                [](const StudiedRoute& c) { return value_or_null(c.largest_overlap); });
    if (study.inputs.heights) {
        add_relief(results, routes);
    }
    add_verdict(results, routes, study.inputs.grid());
    // Later columns go last, for scripts that count them.
    results.add(
        {"extra", study.routes.size() > study.groups.size() ? "Extra" : "", NumberFormat::extra},
        study.routes, [](const StudiedRoute& c) { return value_or_null(c.route.extra); });
    if (study.inputs.own_dem) {
        results.add({"steepest_dem_grade_pct", "DEM grade %", NumberFormat::tenths}, study.routes,
                    [](const StudiedRoute& c) {
                        return c.steepest_on_dem ? Value(c.steepest_on_dem->value) : Value();
                    });
    }
    add_design_figures(results, routes, study.labels);
    add_stated(results, {"from_id", "From", NumberFormat::text}, routes,
               [](const Route& route) { return value_of(route.from_id); });
    add_stated(results, {"to_id", "To", NumberFormat::text}, routes,
               [](const Route& route) { return value_of(route.to_id); });
    if (study.uncertainty) {
        const std::string panel = "Under uncertain weights";
        results.add({"chance", "Chance of being best", NumberFormat::share, panel}, study.routes,
                    [](const StudiedRoute& c) { return value_or_null(c.chance); });
        results.add({"worst_regret", "Worst regret", NumberFormat::extra, panel}, study.routes,
                    [](const StudiedRoute& c) { return value_or_null(c.worst_regret); });
    }
    return results;
}

ResultTable baseline_table(const Study& study) {
    Assessments routes;
    for (const Group& group : study.groups) {
        if (group.baseline) {
            routes.push_back(&*group.baseline);
        }
    }
    ResultTable results{"baseline", "Baseline"};
    add_identity(results, routes, false);
    add_measures(results, routes, study.labels);
    if (study.inputs.heights) {
        add_relief(results, routes);
    }
    add_stated(results, {"crossings", "Crossings", NumberFormat::count}, routes,
               [](const Route& route) { return value_or_null(route.crossings); });
    for (const Assessment* baseline : routes) {
        for (const Fault& fault : baseline->has_cost() ? baseline->faults : std::vector<Fault>()) {
            results.notes.push_back(fmt::format("The baseline {}.", fault.reason));
        }
    }
    return results;
}

ResultTable summary_table(const Study& study) {
    const std::vector<Sample> samples = samples_of(study);
    ResultTable results{"summary", "Summary of the feasible routes"};
    results.add({"pair_id", "Pair", NumberFormat::text}, samples,
                [](const Sample& s) { return value_or_null(s.group->pair_id); });
    results.drop_last_if_null();
    results.add({"figure", "Figure", NumberFormat::text}, samples,
                [](const Sample& s) { return s.figure; });
    results.add({"routes", "Routes", NumberFormat::count}, samples,
                [](const Sample& s) { return std::int64_t{std::ssize(s.values)}; });
    results.add({"best", "Best"}, samples, [](const Sample& s) {
        return *std::min_element(s.values.begin(), s.values.end());
    });
    results.add({"mean", "Mean"}, samples, [](const Sample& s) { return s.mean(); });
    results.add({"worst", "Worst"}, samples, [](const Sample& s) {
        return *std::max_element(s.values.begin(), s.values.end());
    });
    results.add({"deviation", "Deviation"}, samples,
                [](const Sample& s) { return finite_or_null(s.deviation()); });
    return results;
}

ResultTable overlaps_table(const Study& study) {
    const std::vector<Comparison>& pairs = study.comparisons;
    const auto group_of = [&](const Comparison& c) -> const Group& {
        return study.groups[study.routes[c.first].group];
    };
    ResultTable results{"overlaps", "Overlaps"};
    results.add({"pair_id", "Pair", NumberFormat::text}, pairs,
                [&](const Comparison& c) { return value_or_null(group_of(c).pair_id); });
    results.drop_last_if_null();
    results.add({"route_id", "Route", NumberFormat::count}, pairs,
                [&](const Comparison& c) { return study.routes[c.first].route.id; });
    results.add({"other_route_id", "Other", NumberFormat::count}, pairs,
                [&](const Comparison& c) { return study.routes[c.second].route.id; });
    results.add({"overlap", "Overlap", NumberFormat::share}, pairs,
                [](const Comparison& c) { return c.overlap; });
    results.add({"separation_m", "Within m", NumberFormat::whole}, pairs,
                [&](const Comparison& c) { return group_of(c).separation; });
    results.add({"area_between_m2", "Between km2", NumberFormat::square_kilometres}, pairs,
                [](const Comparison& c) { return c.area; });
    results.add({"greatest_distance_m", "Farthest km", NumberFormat::kilometres}, pairs,
                [](const Comparison& c) { return c.distance; });
    return results;
}

ResultTable rules_table(const Study& study) {
    ResultTable results{"rules",
                        "Rules",
                        {{"route_id", "Route", NumberFormat::count},
                         {"rule", "Rule", NumberFormat::text},
                         {"length_m", "Inside km", NumberFormat::kilometres},
                         {"crossings", "Crossings", NumberFormat::count},
                         {"cost", study.labels.with_unit("Cost")},
                         {"cost_share", "Share", NumberFormat::share},
                         {"crossings_cost", "For crossings"}}};
    for (std::size_t index = 0; index < study.routes.size(); ++index) {
        const Route& route = study.routes[index].route;
        for (const Term& term : study.terms) {
            const TermTotals& totals = term.totals[index];
            results.rows.push_back(
                {route.id, term.name, term.is_rule ? totals.length : Value(),
                 term.is_rule ? totals.crossings : Value(), value_or_null(totals.cost),
                 finite_or_null(totals.cost.value_or(infinity) / route.price.cost),
                 study.inputs.crossings && term.is_rule ? totals.crossing_cost : Value()});
        }
    }
    if (!study.inputs.crossings) {
        results.drop_last_if_null();
    }
    return results;
}

} // namespace corridor
