#include "stats/study_tables.hpp"

#include "files/route_file.hpp"
#include "io/gdal/text.hpp"

#include <fmt/core.h>

#include <fmt/ranges.h>
#include <numeric>

namespace corridor {
namespace {

using Assessments = std::vector<const Assessment*>;

Value text_or_null(const std::string& text) { return text.empty() ? Value() : Value(text); }

/// Adds a column that only some routes files have.
template <typename Get>
void add_stated(ResultTable& results, ResultColumn column, const Assessments& routes, Get get) {
    results.add_if_any(std::move(column), routes,
                       [get](const Assessment* a) { return std::invoke(get, a->route); });
}

void add_identity(ResultTable& results, const Assessments& routes, bool shows_run) {
    results.add({"route_id", "Route", NumberFormat::count}, routes,
                [](const Assessment* a) { return a->route.id; });
    add_stated(results, {"name", "Name", NumberFormat::text}, routes,
               [](const Route& route) { return text_or_null(route.name); });
    add_stated(results, {"pair_id", "Pair", NumberFormat::text}, routes, &Route::pair_id);
    results.add({"method", "Method", NumberFormat::text}, routes,
                [](const Assessment* a) { return text_or_null(a->route.method); });
    add_stated(results, {"run", shows_run ? "Run" : "", NumberFormat::count}, routes, &Route::run);
    add_stated(results, {"seed", "", NumberFormat::count}, routes, &Route::seed);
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
    add_stated(results, {"objective", labels.with_unit("Objective")}, routes, &Route::objective);
    add_stated(results, {"other_cost", labels.other_cost}, routes, &Route::other_cost);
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
    const auto add = [&](ResultColumn column, auto get) {
        results.add(std::move(column), routes, [get](const Assessment* a) {
            return a->relief->lowest < infinity ? Value(std::invoke(get, *a->relief)) : Value();
        });
    };
    add({"lowest_m"}, &Relief::lowest);
    add({"highest_m", "Top m", NumberFormat::whole},
        [](const Relief& relief) { return relief.highest.value; });
    add({"climb_m", "Climb m", NumberFormat::whole}, &Relief::climb);
    add({"descent_m"}, &Relief::descent);
    add({"steepest_grade_pct", "Grade %", NumberFormat::tenths},
        [](const Relief& relief) { return relief.steepest.value; });
}

void add_verdict(ResultTable& results, const Assessments& routes, const AssessmentInputs& inputs) {
    const Grid& grid = inputs.grid();
    results.add({"feasible", "Feasible", NumberFormat::flag}, routes,
                [&](const Assessment* a) { return verdict(a->feasible(), inputs); });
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

/// What the files state and what could not be checked, where there is anything to say.
void add_reservations(ResultTable& results, const Assessments& routes,
                      const AssessmentInputs& inputs) {
    results.add_if_any({"stated_objective"}, routes, [](const Assessment* a) {
        return a->stated_objective &&
                       !a->route.reproduces(*a->stated_objective, a->route.minimised())
                   ? a->stated_objective
                   : std::nullopt;
    });
    const std::string unchecked = fmt::format("{}", fmt::join(inputs.unchecked(), " "));
    results.add_if_any({"unchecked", "", NumberFormat::text}, routes, [&](const Assessment*) {
        return text_or_null(replace_all(unchecked, "--", ""));
    });
    if (!unchecked.empty()) {
        results.notes.push_back(
            fmt::format("Not checked, for want of --dem{} or --crossing-lines: {}.",
                        inputs.overlay_options(), fmt::join(inputs.unchecked(), ", ")));
    }
}

void add_revision(ResultTable& results, const Assessments& routes, const Labels& labels) {
    const auto add = [&](const char* key, const std::string& title, NumberFormat format, auto get) {
        results.add_if_any({key, title, format, "Revision"}, routes, [get](const Assessment* a) {
            return a->route.revision ? get(*a->route.revision, a->route) : Value();
        });
    };
    const auto before = [](const Revision& revision) {
        return revision.previous_objective.value_or(infinity);
    };
    add("changed_m", "Changed km", NumberFormat::kilometres,
        [](const Revision& revision, const Route&) { return Value(revision.changed); });
    add("bends_moved", "Bends moved", NumberFormat::count,
        [](const Revision& revision, const Route&) { return value_or_null(revision.bends_moved); });
    add("towers_moved", "Towers moved", NumberFormat::count,
        [](const Revision& revision, const Route&) {
            return value_or_null(revision.towers_moved);
        });
    add("previous_objective", labels.with_unit("Before"), NumberFormat::figure,
        [=](const Revision& revision, const Route&) { return finite_or_null(before(revision)); });
    add("price_change", labels.with_unit("Difference"), NumberFormat::figure,
        [=](const Revision& revision, const Route& route) {
            return finite_or_null(route.minimised() - before(revision));
        });
    add("price_change_share", "Share", NumberFormat::extra,
        [=](const Revision& revision, const Route& route) {
            return finite_or_null((route.minimised() - before(revision)) / before(revision));
        });
}

void add_design_figures(ResultTable& results, const Assessments& routes, const Labels& labels) {
    const std::string shape = "Crossings and curves";
    add_stated(results, {"crossings", "Crossings", NumberFormat::count, shape}, routes,
               &Route::crossings);
    results.add_if_any({"smallest_angle_deg", "Smallest angle deg", NumberFormat::tenths, shape},
                       routes, [](const Assessment* a) {
                           return a->crossings ? a->crossings->smallest_angle() : std::nullopt;
                       });
    if (any_route(routes, [](const Assessment& a) {
            return a.shape.has_arcs || a.design.min_radius > 0;
        })) {
        results.add({"smallest_radius_m", "Smallest radius m", NumberFormat::tenths, shape}, routes,
                    [](const Assessment* a) { return finite_or_null(a->shape.smallest_radius); });
    }
    results.add_if_any({"ground_length_m", "On ground km", NumberFormat::kilometres}, routes,
                       [](const Assessment* a) {
                           return a->relief && a->relief->lowest < infinity
                                      ? Value(a->relief->length)
                                      : Value();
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
        results.add_if_any({name + "_cost", counts ? labels.with_unit(title) : "",
                            NumberFormat::figure, "Parts of the objective"},
                           routes, [part](const Assessment* a) {
                               return a->price ? Value(a->price->parts[part].amount) : Value();
                           });
    }
}

/// What the facility builds, and what each part of that costs.
void add_works_figures(ResultTable& results, const Assessments& routes, const Labels& labels) {
    const auto built =
        std::ranges::find_if(routes, [](const Assessment* a) { return a->route.works != nullptr; });
    if (built == routes.end()) {
        return;
    }
    const auto add = [&](const std::string& key, std::string title, NumberFormat format,
                         const char* section, auto get) {
        title = replace_all(replace_all(std::move(title), "_", " "), " kw", " kW");
        title.front() = static_cast<char>(std::toupper(title.front()));
        const bool counts = any_route(
            routes, [&](const Assessment& a) { return a.route.works && get(*a.route.works) != 0; });
        results.add({key, counts ? title : "", format, section}, routes,
                    [get](const Assessment* a) {
                        return a->route.works ? Value(get(*a->route.works)) : Value();
                    });
    };
    const Works& first = *(*built)->route.works;
    for (std::size_t index = 0; index < first.quantities.size(); ++index) {
        const std::string& name = first.quantities[index].first;
        add(name, name, NumberFormat::whole, "Quantities",
            [index](const Works& works) { return works.quantities[index].second; });
    }
    for (std::size_t index = 0; index < first.price.parts.size(); ++index) {
        const std::string& name = first.price.parts[index].name;
        add("facility_" + name + "_cost", labels.with_unit(name), NumberFormat::figure,
            "Parts of the facility",
            [index](const Works& works) { return works.price.parts[index].amount; });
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
        for (const std::size_t member : study.feasible_in(group)) {
            const LinePrice& price = study.routes[member].route.price;
            cost.values.push_back(price.cost);
            length.values.push_back(price.length);
            cells.values.push_back(static_cast<double>(price.cells));
        }
        if (!cost.values.empty()) {
            samples.insert(samples.end(), {cost, length, cells});
        }
    }
    return samples;
}

} // namespace

Value verdict(bool is_feasible, const AssessmentInputs& inputs) {
    return is_feasible && !inputs.unchecked().empty() ? Value() : std::int64_t{is_feasible ? 1 : 0};
}

ResultTable routes_table(const Study& study) {
    Assessments routes;
    for (const StudiedRoute& studied : study.routes) {
        routes.push_back(&studied);
    }
    ResultTable results{"routes", study.is_network ? "Links" : "Routes"};
    add_identity(results, routes, study.has_several_runs());
    results.columns.front().title = study.is_network ? "Link" : "Route";
    if (study.routes.front().file != study.routes.back().file) {
        results.add({"file", "File", NumberFormat::text}, study.routes, &StudiedRoute::file);
    }
    add_measures(results, routes, study.labels);
    results.add({"optimum"}, study.routes, &StudiedRoute::optimum);
    results.add({"stretch", "Stretch", NumberFormat::ratio}, study.routes,
                [](const StudiedRoute& c) { return c.route.stretch; });
    if (study.has_baseline) {
        results.add({"gain", "Gain", NumberFormat::share}, study.routes,
                    [&](const StudiedRoute& c) { return study.gain(c); });
    }
    results.add({"largest_overlap", "Overlap", NumberFormat::share}, study.routes,
                &StudiedRoute::largest_overlap);
    if (study.inputs.heights) {
        add_relief(results, routes);
    }
    add_verdict(results, routes, study.inputs);
    // Later columns go last, for scripts that count them.
    results.add(
        {"extra", study.routes.size() > study.groups.size() ? "Extra" : "", NumberFormat::extra},
        study.routes, [](const StudiedRoute& c) { return c.route.extra; });
    if (study.inputs.own_dem) {
        results.add({"steepest_dem_grade_pct", "DEM grade %", NumberFormat::tenths}, study.routes,
                    [](const StudiedRoute& c) {
                        return c.steepest_on_dem ? Value(c.steepest_on_dem->value) : Value();
                    });
    }
    add_design_figures(results, routes, study.labels);
    add_works_figures(results, routes, study.labels);
    add_stated(results, {"from_id", "From", NumberFormat::text}, routes,
               [](const Route& route) { return value_or_null(route.from_id); });
    add_stated(results, {"to_id", "To", NumberFormat::text}, routes,
               [](const Route& route) { return value_or_null(route.to_id); });
    if (study.uncertainty) {
        const std::string panel = "Under uncertain weights";
        results.add({"chance", "Chance of being best", NumberFormat::share, panel}, study.routes,
                    &StudiedRoute::chance);
        results.add({"worst_regret", "Worst regret", NumberFormat::extra, panel}, study.routes,
                    &StudiedRoute::worst_regret);
    }
    add_reservations(results, routes, study.inputs);
    add_revision(results, routes, study.labels);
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
    add_stated(results, {"crossings", "Crossings", NumberFormat::count}, routes, &Route::crossings);
    if (study.inputs.design != Design()) {
        add_verdict(results, routes, study.inputs);
        results.notes.clear();
    }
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
    results.add_if_any({"pair_id", "Pair", NumberFormat::text}, samples,
                       [](const Sample& s) { return s.group->pair_id; });
    results.add({"figure", "Figure", NumberFormat::text}, samples, &Sample::figure);
    results.add({"routes", "Routes", NumberFormat::count}, samples,
                [](const Sample& s) { return std::int64_t{std::ssize(s.values)}; });
    results.add({"best", "Best"}, samples,
                [](const Sample& s) { return std::ranges::min(s.values); });
    results.add({"mean", "Mean"}, samples, &Sample::mean);
    results.add({"worst", "Worst"}, samples,
                [](const Sample& s) { return std::ranges::max(s.values); });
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
    results.add_if_any({"pair_id", "Pair", NumberFormat::text}, pairs,
                       [&](const Comparison& c) { return group_of(c).pair_id; });
    results.add({"route_id", "Route", NumberFormat::count}, pairs,
                [&](const Comparison& c) { return study.routes[c.first].route.id; });
    results.add({"other_route_id", "Other", NumberFormat::count}, pairs,
                [&](const Comparison& c) { return study.routes[c.second].route.id; });
    results.add({"overlap", "Overlap", NumberFormat::share}, pairs, &Comparison::overlap);
    results.add({"separation_m", "Within m", NumberFormat::whole}, pairs,
                [&](const Comparison& c) { return group_of(c).separation; });
    results.add({"area_between_m2", "Between km2", NumberFormat::square_kilometres}, pairs,
                &Comparison::area);
    results.add({"greatest_distance_m", "Farthest km", NumberFormat::kilometres}, pairs,
                &Comparison::distance);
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

bool prints(const PrintRequest& request, Part part, const Study& study) {
    if (request.part || request.format == Format::csv) {
        return part == request.part.value_or(Part::routes);
    }
    if (request.format == Format::brief || part == Part::affected) {
        return part == Part::routes;
    }
    if (part == Part::networks || part == Part::network_rules) {
        return study.is_network;
    }
    if (part == Part::towers) {
        return request.format == Format::json && study.has_towers();
    }
    if (part == Part::pumps || part == Part::drills) {
        return request.format == Format::json && study.has_pipework();
    }
    if (part == Part::refusals || part == Part::break_even || part == Part::draws) {
        return part == Part::refusals ? study.refusal_radius > 0
                                      : part == Part::break_even && study.uncertainty;
    }
    if (request.format == Format::json || part == Part::routes) {
        return true;
    }
    if (part == Part::summary) {
        return study.routes.size() > study.groups.size();
    }
    return (part == Part::baseline || part == Part::pinch_points
                ? study.groups.size()
                : study.routes.size()) <= most_routes_in_full;
}

} // namespace corridor
