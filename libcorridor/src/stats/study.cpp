#include "stats/study.hpp"

#include "route/chainage.hpp"
#include "route/overlap.hpp"
#include "search/model/terms.hpp"

#include <fmt/core.h>

#include <map>

namespace corridor {
namespace {

/// How far the ends of two lines lie apart, start from start plus end from end, in cells.
double ends_apart(const Line& line, Point start, Point end) {
    return norm(line.front() - start) + norm(line.back() - end);
}

bool turn_to_match(Line& line, const Line& model) {
    const bool backwards = 10 * ends_apart(line, model.back(), model.front()) <
                           ends_apart(line, model.front(), model.back());
    if (backwards) {
        std::reverse(line.begin(), line.end());
    }
    return backwards;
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
    // The routes of a search have no ids until they are written.
    const bool are_unnumbered = routes.front().file.empty();
    std::set<std::int64_t> ids;
    for (const StudiedRoute& studied : routes) {
        ids.insert(studied.route.id);
    }
    if (ids.size() == routes.size() && !are_unnumbered) {
        return;
    }
    if (one_file && !are_unnumbered) {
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

/// Under a grade table, a route that a search has made keeps its direction, and leads the others.
void turn_to_one_way(Study& study, const Group& group, const Context& context) {
    const auto is_directed = [&](std::size_t member) {
        return study.routes[member].design.grade_table &&
               !study.routes[member].route.method.empty();
    };
    const auto directed = std::find_if(group.members.begin(), group.members.end(), is_directed);
    const Route& model =
        study.routes[directed != group.members.end() ? *directed : group.members.front()].route;
    for (const std::size_t member : group.members) {
        if (Route& route = study.routes[member].route;
            !is_directed(member) && turn_to_match(route.line, model.line)) {
            std::swap(route.from_id, route.to_id);
            std::reverse(route.vias.begin(), route.vias.end());
            for (double& chainage : route.vias) {
                chainage = ground_length(route.line, study.inputs.grid()) - chainage;
            }
            context.inform(fmt::format(
                "Route {} was turned round, to run the same way as route {}.", route.id, model.id));
        }
    }
}

/// A route's design without its limits.
Design prices_paid(const StudiedRoute& studied) {
    Design prices;
    for (const DesignMember& member : design_members()) {
        if (member.kind == DesignMember::Kind::price) {
            member.copy(studied.design, prices);
        }
    }
    prices.bend_cost = studied.route.bend_cost_under(studied.design);
    return prices;
}

/// Objectives can be compared if they count the same things, or if one run gave them all on these
/// costs.
void set_extras(Study& study, Group& group, const Context& context) {
    const StudiedRoute& first = study.routes[group.members.front()];
    const auto prices_of = [](const StudiedRoute& studied) {
        return std::pair(prices_paid(studied), studied.design.row_width);
    };
    const bool by_objective = group.is_by_objective =
        std::all_of(group.members.begin(), group.members.end(), [&](std::size_t member) {
            const StudiedRoute& studied = study.routes[member];
            if (study.inputs.prices_objective) {
                return prices_of(studied) == prices_of(first);
            }
            return studied.route.objective && studied.file == first.file &&
                   (!studied.has_cost() ||
                    std::abs(studied.route.price.cost - studied.stated_cost) <=
                        1e-6 * studied.stated_cost);
        });
    if (study.inputs.prices_objective && !by_objective) {
        context.warn("the routes were found with unlike prices for bends, grade or width, so only "
                     "their costs are compared. Give "
                     "--bend-cost, --grade-cost or --row-width to price them alike.");
    }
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
        studied.route.extra = group.best && studied.has_cost()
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
        } else if (!baseline->has_cost()) {
            problem = baseline->faults.front().reason + ", so it has no cost and there is no gain";
        } else if (ends_apart(baseline->route.line, line.front(), line.back()) >
                   std::max(4.0, norm(line.back() - line.front()) / 100)) {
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

std::optional<double> Study::gain(const StudiedRoute& studied) const {
    const std::optional<Assessment>& baseline = groups[studied.group].baseline;
    if (!baseline || !baseline->has_cost() || !studied.has_cost()) {
        return std::nullopt;
    }
    const auto ratio = inputs.prices_objective && groups[studied.group].is_by_objective
                           ? stretch_of(studied.route.minimised(), baseline->route.minimised())
                           : stretch_of(studied.route.price.cost, baseline->route.price.cost);
    return ratio ? std::optional(1 - *ratio) : std::nullopt;
}

Study study_routes(const Context& context, AssessmentInputs inputs, std::vector<RouteSet> sets) {
    Study study{std::move(inputs)};
    std::vector<AssessmentInputs> by_set(sets.size(), study.inputs);
    std::vector<const AssessmentInputs*> by_route;
    for (std::size_t index = 0; index < sets.size(); ++index) {
        RouteSet& set = sets[index];
        const Design& design = set.design;
        AssessmentInputs& own = by_set[index];
        own.design = design;
        warn_of_other_pricing(set, own.pricing, context);
        study.is_network = study.is_network || set.kind == RouteSet::Kind::network;
        for (Route& route : set.routes) {
            route.separation = route.separation >= 0.0 ? route.separation : set.separation;
            if (design.row_width > 0 && !own.strip && (own.prices_objective || route.objective)) {
                own.strip = strip_mean(own.surface, own.ground, design.row_width);
            }
            StudiedRoute& studied = study.routes.emplace_back();
            studied.route = std::move(route);
            studied.file = set.name;
            studied.design = design;
            by_route.push_back(&own);
        }
        if (own.prices_objective && design.grade_cost > 0 && !own.heights) {
            context.warn(fmt::format(
                "{} was found with --grade-cost, which is left out of its objective. Give --dem.",
                set.name));
        } else if (design.grade_table && !own.heights) {
            context.warn(
                fmt::format("{} was found with --grade-table, which is {}. Give --dem.", set.name,
                            own.prices_objective ? "left out of its objective" : "not checked"));
        }
    }
    number_apart(study.routes, context, sets.size() == 1);
    form_groups(study);
    for (const Group& group : study.rivals()) {
        turn_to_one_way(study, group, context);
    }
    parallel_for(study.routes.size(), context, "pricing", [&](std::size_t index) {
        Assessment& assessment = study.routes[index];
        assessment = assess(std::move(assessment.route), *by_route[index]);
    });
    for (Group& group : study.groups) {
        if (study.is_network) {
            add_nodes(study, group,
                      *std::ranges::find(sets, study.routes[group.members.front()].file,
                                         &RouteSet::name));
        } else {
            set_extras(study, group, context);
            choose_lead(study, group);
        }
    }
    warn_of_voids(study, context);
    for (const StudiedRoute& studied : study.routes) {
        if (studied.steepest_on_dem) {
            warn_of_grade(studied.route.id, *studied.steepest_on_dem, studied.design.max_grade,
                          study.inputs.grid(), context);
        }
    }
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
    std::multimap<std::optional<std::string>, Route> by_pair;
    warn_of_other_pricing(baselines, open.pricing, context);
    for (Route& route : baselines.routes) {
        by_pair.emplace(route.pair_id, std::move(route));
    }
    parallel_for(study.groups.size(), context.threads(), [&](std::size_t index) {
        Group& group = study.groups[index];
        AssessmentInputs inputs = open;
        if (study.inputs.prices_objective && group.is_by_objective) {
            const StudiedRoute& model = study.routes[group.members.front()];
            const double width = model.design.row_width;
            inputs.design = prices_paid(model); // a baseline is not held to the limits
            inputs.strip = width > 0 ? strip_mean(open.ground, open.ground, width) : nullptr;
            inputs.prices_objective = true;
        }
        const auto [first, last] =
            by_pair.equal_range(by_pair.contains(group.pair_id) ? group.pair_id : std::nullopt);
        for (auto entry = first; entry != last; ++entry) {
            Route route = entry->second;
            turn_to_match(route.line, study.routes[group.members.front()].route.line);
            Assessment rival = assess(std::move(route), inputs);
            if (!group.baseline ||
                (inputs.prices_objective
                     ? rival.route.minimised() < group.baseline->route.minimised()
                     : rival.route.price.cost < group.baseline->route.price.cost)) {
                group.baseline = std::move(rival);
            }
        }
    });
    study.has_baseline = true;
    warn_of_unfit_baseline(study, context, baselines.name);
}

} // namespace corridor
