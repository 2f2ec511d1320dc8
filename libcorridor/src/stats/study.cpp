#include "stats/study.hpp"

#include "route/chainage.hpp"
#include "route/overlap.hpp"
#include "stats/one_design.hpp"

#include <fmt/core.h>

#include <map>

namespace corridor {
namespace {

/// How far the ends of two lines lie apart, start from start plus end from end, in cells.
double ends_apart(const Line& line, Point start, Point end) {
    return norm(line.front() - start) + norm(line.back() - end);
}

bool has_other_ends(const Line& line, const Line& model) {
    return ends_apart(line, model.front(), model.back()) >
           std::max(4.0, norm(model.back() - model.front()) / 100);
}

bool runs_against(const Line& line, const Line& model) {
    return 10 * ends_apart(line, model.back(), model.front()) <
           ends_apart(line, model.front(), model.back());
}

void warn_of_other_pricing(const RouteSet& set, const Pricing& present, const Context& context) {
    const auto compare = [&](const char* option, auto before, auto now) {
        if (before != now) {
            context.warn(
                fmt::format("{0} was priced with --{1} {2}, and is now priced with --{1} {3}. "
                            "Give --{1} {2} to get its own figures.",
                            set.name, option, name_of(before), name_of(now)));
        }
    };
    compare("corners", set.pricing.value_or(present).corners, present.corners);
    compare("step-cost", set.pricing.value_or(present).step_cost, present.step_cost);
}

void number_apart(std::vector<StudiedRoute>& routes, const Context& context, bool one_file) {
    std::set<std::int64_t> ids;
    for (const StudiedRoute& studied : routes) {
        ids.insert(studied.route.id);
    }
    if (ids.size() == routes.size()) {
        return;
    }
    if (one_file) {
        context.warn(
            fmt::format("{}: some routes share a route_id, so all are numbered afresh, in the "
                        "file's order.",
                        routes.front().file));
    }
    std::int64_t id = 0;
    for (StudiedRoute& studied : routes) {
        studied.route.id = ++id;
    }
}

void form_groups(Study& study) {
    std::map<std::optional<std::string>, std::size_t> known;
    for (std::size_t index = 0; index < study.routes.size(); ++index) {
        StudiedRoute& studied = study.routes[index];
        const auto [entry, is_new] =
            known.emplace(study.is_network ? studied.file : studied.route.pair_id, known.size());
        if (is_new) {
            study.groups.push_back({study.is_network ? std::nullopt : studied.route.pair_id});
        }
        studied.group = entry->second;
        study.groups[studied.group].members.push_back(index);
    }
}

/// Where the design has a direction, a route that a search has made keeps its own, and leads the
/// others.
void turn_to_one_way(Study& study, const Group& group, const Context& context) {
    const Design& design = study.inputs.design;
    const auto is_directed = [&](std::size_t member) {
        return (design.has_flow() || design.grade_table || design.from_level || design.to_level ||
                design.has_bearings() || design.vias.size() > 1) &&
               !study.routes[member].route.method.empty();
    };
    const auto directed = std::find_if(group.members.begin(), group.members.end(), is_directed);
    const Route& model =
        study.routes[directed != group.members.end() ? *directed : group.members.front()].route;
    for (const std::size_t member : group.members) {
        if (Route& route = study.routes[member].route;
            !is_directed(member) && runs_against(route.line, model.line)) {
            turn_round(route, study.inputs.grid());
            context.inform(fmt::format(
                "Route {} was turned round, to run the same way as route {}.", route.id, model.id));
        }
    }
}

void choose_best(Study& study, Group& group) {
    group.is_by_objective = study.inputs.prices_objective;
    const auto figure = [&](std::size_t member) {
        return group.figure_of(study.routes[member].route);
    };
    for (const std::size_t member : group.members) {
        if (study.routes[member].feasible() &&
            (!group.best || figure(member) < figure(*group.best) * (1 - 1e-12))) {
            group.best = member;
        }
    }
    for (const std::size_t member : group.members) {
        StudiedRoute& studied = study.routes[member];
        studied.route.extra = group.best && studied.has_cost() && studied.why_no_works.empty()
                                  ? extra_of(figure(member), figure(*group.best))
                                  : std::nullopt;
    }
}

void choose_lead(const Study& study, Group& group) {
    const std::vector<std::size_t> feasible = study.feasible_in(group);
    group.lead = (feasible.empty() ? group.members : feasible).front();
    for (const std::size_t member : group.members) {
        if (const Route& route = study.routes[member].route;
            group.vias.empty() && !route.vias.empty()) {
            group.vias = Chainage(route.line, study.inputs.grid()).at(route.vias);
        }
    }
}

/// A line that stops short would win.
void warn_of_other_ends(const Study& study, const Group& group, const Context& context) {
    const StudiedRoute& first = study.routes[group.members.front()];
    for (const std::size_t member : group.members) {
        const StudiedRoute& studied = study.routes[member];
        const bool is_of_its_set = studied.file == first.file && !studied.route.method.empty() &&
                                   studied.costs_as_stated();
        if (!is_of_its_set && has_other_ends(studied.route.line, first.route.line)) {
            context.warn(fmt::format("route {} has other ends than route {}, so comparing them "
                                     "means little. Snap its ends to that route's, or join the two "
                                     "if they are pieces of one.",
                                     studied.route.id, first.route.id));
            return;
        }
    }
}

/// A revised route may have been edited since, and the ground or the prices may have changed.
void update_revision(StudiedRoute& studied, const AssessmentInputs& inputs, bool has_given_price) {
    Route& route = studied.route;
    if (!route.revision) {
        return;
    }
    Revision& revision = *route.revision;
    if (!studied.costs_as_stated() && revision.previous.empty()) {
        route.revision.reset();
        return;
    }
    if (!studied.costs_as_stated()) {
        measure_revision(route, inputs.grid());
    }
    if (studied.stated_objective &&
        !route.reproduces(*studied.stated_objective, route.minimised()) &&
        (has_given_price || studied.costs_as_stated())) {
        revision.previous_objective.reset(); // it was worked out at other prices
    }
    if (!revision.previous.empty() && !inputs.lacks_prices() && !inputs.facility) {
        const Assessment before = assess({.line = revision.previous,
                                          .bend_cost = route.bend_cost,
                                          .is_polygonal = route.is_polygonal,
                                          .rounding = route.rounding,
                                          .joins = route.joins,
                                          .curves = revision.previous_curves},
                                         inputs);
        revision.previous_objective =
            before.has_cost() ? before.route.minimised() : revision.previous_objective;
    }
}

void warn_of_voids(const Study& study, const Context& context) {
    for (const StudiedRoute& studied : study.routes) {
        if (studied.has_cost() && studied.relief && studied.relief->first_void) {
            context.warn(fmt::format(
                "the DEM has no height under route {} at {}. Heights, climbs and grades leave out "
                "such ground.",
                studied.route.id,
                study.inputs.grid().describe(cell_at(*studied.relief->first_void))));
            return;
        }
    }
}

void warn_of_unfit_baseline(const Study& study, const Context& context, const std::string& name) {
    for (const StudiedRoute& studied : study.routes) {
        const std::optional<Assessment>& baseline = study.groups[studied.group].baseline;
        const Line& line = studied.route.line;
        std::string problem;
        if (!baseline) {
            problem = fmt::format("has no route of the pair '{}', so there is no gain",
                                  studied.route.pair_id.value_or(""));
        } else if (!baseline->why_no_works.empty()) {
            const std::string& why = baseline->why_no_works;
            problem = fmt::format("cannot be built, so there is no gain: {}",
                                  why.substr(0, why.size() - 1));
        } else if (!baseline->has_cost()) {
            problem = baseline->faults.front().reason + ", so it has no cost and there is no gain";
        } else if (has_other_ends(baseline->route.line, line)) {
            problem = fmt::format("has other ends than route {}, so the gain means little",
                                  studied.route.id);
        }
        if (!problem.empty()) {
            context.warn(fmt::format("the baseline, {}, {}.", name, problem));
            return;
        }
    }
}

} // namespace

std::vector<std::size_t> Study::feasible_in(const Group& group) const {
    std::vector<std::size_t> feasible;
    std::copy_if(group.members.begin(), group.members.end(), std::back_inserter(feasible),
                 [this](std::size_t member) { return routes[member].feasible(); });
    return feasible;
}

std::vector<Line> Study::previous_lines() const {
    std::vector<Line> lines;
    for (const StudiedRoute& studied : routes) {
        if (const auto& revision = studied.route.revision;
            revision && !revision->previous.empty()) {
            lines.push_back(revision->previous);
        }
    }
    return lines;
}

std::optional<double> Study::gain(const StudiedRoute& studied) const {
    const std::optional<Assessment>& baseline = groups[studied.group].baseline;
    if (!baseline || !baseline->has_cost() || !studied.has_cost() ||
        !(baseline->why_no_works + studied.why_no_works).empty()) {
        return std::nullopt;
    }
    const auto ratio = inputs.prices_objective && !groups[studied.group].is_as_stated
                           ? stretch_of(studied.route.minimised(), baseline->route.minimised())
                           : stretch_of(studied.route.price.cost, baseline->route.price.cost);
    return ratio ? std::optional(1 - *ratio) : std::nullopt;
}

Study study_routes(const Context& context, AssessmentInputs inputs, std::vector<RouteSet> sets,
                   const RouteSet* baseline, const GivenDesign& given) {
    inputs.hold_to(one_design(sets, baseline, given, context));
    const bool has_given_price =
        std::ranges::any_of(design_members(), [&](const DesignMember& member) {
            return member.kind == DesignMember::Kind::price &&
                   (member.is_set_in(given.design) || given.reset.contains(member.name));
        });
    const std::optional<double> bend_cost = baseline != nullptr && !baseline->routes.empty()
                                                ? baseline->routes.front().bend_cost
                                                : std::nullopt;
    inputs.prices_objective =
        has_given_price || inputs.design.has_prices() || inputs.crossings || bend_cost;
    Study study{std::move(inputs)};
    for (RouteSet& set : sets) {
        warn_of_other_pricing(set, study.inputs.pricing, context);
        study.is_network = study.is_network || set.kind == RouteSet::Kind::network;
        for (Route& route : set.routes) {
            route.separation = route.separation >= 0.0 ? route.separation : set.separation;
            study.inputs.prices_objective = study.inputs.prices_objective || route.objective;
            StudiedRoute& studied = study.routes.emplace_back();
            studied.route = std::move(route);
            studied.file = set.name;
            studied.drawing = set.drawing;
        }
    }
    number_apart(study.routes, context, sets.size() == 1);
    form_groups(study);
    for (StudiedRoute& studied : study.routes) {
        if (!given.has_levels() && runs_against_levels(studied.route, study.inputs)) {
            turn_round(studied.route, study.inputs.grid());
            context.inform(fmt::format("Route {} was turned round, to suit the levels of its ends.",
                                       studied.route.id));
        }
    }
    for (const Group& group : study.rivals()) {
        turn_to_one_way(study, group, context);
        share_bend_cost(study, group, bend_cost, context);
    }
    parallel_for(study.routes.size(), context, "pricing", [&](std::size_t index) {
        Assessment& assessment = study.routes[index];
        assessment = assess(std::move(assessment.route), study.inputs);
    });
    compare_with_files(study, has_given_price, context);
    for (StudiedRoute& studied : study.routes) {
        update_revision(studied, study.inputs, has_given_price);
    }
    for (Group& group : study.groups) {
        if (study.is_network) {
            add_nodes(study, group,
                      *std::ranges::find(sets, study.routes[group.members.front()].file,
                                         &RouteSet::name));
        } else {
            choose_best(study, group);
            choose_lead(study, group);
            warn_of_other_ends(study, group, context);
        }
    }
    warn_of_voids(study, context);
    for (const StudiedRoute& studied : study.routes) {
        warn_of_works({&studied.route, 1}, context);
    }
    std::vector<const Route*> routes(study.routes.size());
    std::ranges::transform(study.routes, routes.begin(),
                           [](const StudiedRoute& studied) { return &studied.route; });
    const AssessmentInputs& held = study.inputs;
    warn_of_hidden_grades(routes, held.design, held.grid(),
                          held.own_dem ? held.own_dem->shared_heights() : held.heights, context);
    return study;
}

void add_other_costs(Study& study, const Context& context, const CachedRaster& other,
                     const std::string& name) {
    const auto price = [&](Route& route, const std::string& subject) {
        const LinePrice found = price_line(other, route.line, study.inputs.pricing);
        route.other_cost = found.obstacle ? std::nullopt : std::optional(found.cost);
        if (found.obstacle) {
            context.warn(fmt::format("in {}, {} {}, so it has no other cost.", name, subject,
                                     describe(*found.obstacle, other.grid())));
        }
    };
    for (StudiedRoute& studied : study.routes) {
        price(studied.route, fmt::format("route {}", studied.route.id));
    }
    for (Group& group : study.groups) {
        if (group.baseline) {
            price(group.baseline->route, "the baseline");
        }
    }
}

void add_baseline(Study& study, const Context& context, RouteSet baselines) {
    AssessmentInputs open =
        assessment_inputs(study.inputs.ground, study.inputs.heights, study.inputs.pricing);
    open.crossings = study.inputs.crossings;
    open.building_ground = study.inputs.building_ground;
    open.prices_objective = study.inputs.prices_objective;
    open.hold_to(study.inputs.design);
    std::multimap<std::optional<std::string>, Route> by_pair;
    warn_of_other_pricing(baselines, open.pricing, context);
    for (Route& route : baselines.routes) {
        by_pair.emplace(route.pair_id, std::move(route));
    }
    parallel_for(study.groups.size(), context.threads(), [&](std::size_t index) {
        Group& group = study.groups[index];
        const Route& model = study.routes[group.members.front()].route;
        const auto [first, last] =
            by_pair.equal_range(by_pair.contains(group.pair_id) ? group.pair_id : std::nullopt);
        for (auto entry = first; entry != last; ++entry) {
            Route route = entry->second;
            route.bend_cost = model.bend_cost;
            // Where the design has a direction, a route that a search has made keeps its own.
            if ((!(open.design.has_bearings() || open.design.has_flow()) || route.method.empty()) &&
                runs_against(route.line, model.line)) {
                turn_round(route, open.grid());
            }
            Assessment rival = assess(std::move(route), open);
            if (group.is_as_stated) {
                rival.route.objective = rival.stated_objective;
            }
            if (!group.baseline || rival.route.minimised() < group.baseline->route.minimised()) {
                group.baseline = std::move(rival);
            }
        }
    });
    study.has_baseline = true;
    warn_of_unfit_baseline(study, context, baselines.name);
}

} // namespace corridor
