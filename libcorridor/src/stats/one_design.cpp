#include "stats/one_design.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace corridor {
namespace {

bool records_a_design(const RouteSet& set) {
    return set.design != Design{.crossings = set.design.crossings};
}

void warn_of_what_is_left_out(const Study& study, const Context& context) {
    const AssessmentInputs& inputs = study.inputs;
    for (const DesignMember& member : design_members()) {
        if (member.needs_heights && member.is_set_in(inputs.design) && !inputs.heights) {
            context.warn(fmt::format(
                "the design has --{}, which is {} without heights. Give --dem.", member.name,
                member.kind == DesignMember::Kind::price && !inputs.design.grade_table
                    ? "not priced"
                    : "not checked"));
        }
    }
    for (const std::string& name :
         inputs.heights ? inputs.wanting_overlays() : std::vector<std::string>()) {
        context.warn(fmt::format("the routes were found with --{}, which is neither priced nor "
                                 "checked without that raster. Give it.",
                                 name));
    }
    if (inputs.design.crossings.are_minded && !inputs.crossings) {
        context.warn("the routes were found with crossing lines, which are neither priced nor "
                     "checked without them. Give --crossing-lines.");
    }
    for (const StudiedRoute& studied : study.routes) {
        if (const std::size_t passed = studied.route.vias.size();
            passed < studied.design.vias.size() && studied.design.vias[passed].is_inferred) {
            context.warn(
                fmt::format("route {} does not pass via place {} where the other routes do. Their "
                            "file does not record that place; give --via to check it.",
                            studied.route.id, passed + 1));
        }
    }
}

bool is_reproduced(const StudiedRoute& studied) {
    return !studied.stated_objective || !studied.has_cost() ||
           studied.route.reproduces(*studied.stated_objective, studied.route.minimised());
}

} // namespace

Design one_design(std::span<const RouteSet> sets, const RouteSet* baseline,
                  const GivenDesign& given, const Context& context) {
    std::vector<const RouteSet*> all;
    for (const RouteSet& set : sets) {
        all.push_back(&set);
    }
    if (baseline != nullptr) {
        all.push_back(baseline);
    }
    const auto recording =
        std::ranges::find_if(all, [](const RouteSet* set) { return records_a_design(*set); });
    const RouteSet& first = recording != all.end() ? **recording : *all.front();
    Design design = given.over(first.design);
    for (const RouteSet* set : all) {
        design.crossings = design.crossings.are_minded ? design.crossings : set->design.crossings;
    }
    for (const RouteSet* set : all) {
        // A drawn line has no design of its own, nor has one of fewest steps.
        if (set->routes.empty() ||
            !(records_a_design(*set) ||
              (set != baseline && set->pricing && set->routes.front().method != "bfs"))) {
            continue;
        }
        Design own = given.over(set->design);
        own.crossings = design.crossings;
        own.overlays = design.overlays;
        std::set<std::string> options;
        for (const auto& some : {options_not_in(own, design), options_not_in(design, own)}) {
            options.insert(some.begin(), some.end());
        }
        if (!options.empty()) {
            context.warn(fmt::format(
                "{0} and {1} were found with designs that differ in {2}. All routes are checked "
                "and priced under that of {0}; give those options to choose another.",
                first.name, set->name, fmt::join(options, ", ")));
        }
    }
    return design;
}

void share_bend_cost(Study& study, const Group& group, std::optional<double> otherwise,
                     const Context& context) {
    std::optional<double> chosen;
    for (const std::size_t member : group.members) {
        const Route& route = study.routes[member].route;
        if (chosen && route.bend_cost && !study.inputs.design.bend_cost &&
            !route.reproduces(*route.bend_cost, *chosen)) {
            context.warn(
                fmt::format("the routes' searches chose different costs for a bend, and all are "
                            "priced at the first, {:.6g}. Give --bend-cost to choose another.",
                            *chosen));
        }
        chosen = chosen ? chosen : route.bend_cost;
    }
    for (const std::size_t member : group.members) {
        study.routes[member].route.bend_cost = chosen ? chosen : otherwise;
    }
}

void compare_with_files(Study& study, bool is_given, const Context& context) {
    warn_of_what_is_left_out(study, context);
    const AssessmentInputs& inputs = study.inputs;
    const bool is_unknown = !inputs.design.has_prices() && !inputs.crossings;
    std::vector<const StudiedRoute*> repriced;
    for (Group& group : study.groups) {
        const auto all_routes = [&](const auto& test) {
            return std::ranges::all_of(
                group.members, [&](std::size_t member) { return test(study.routes[member]); });
        };
        const StudiedRoute& first = study.routes[group.members.front()];
        group.is_as_stated = !is_given && (inputs.lacks_prices() || is_unknown) &&
                             !all_routes(is_reproduced) &&
                             all_routes([&](const StudiedRoute& studied) {
                                 return studied.stated_objective && studied.file == first.file &&
                                        (!studied.has_cost() || studied.costs_as_stated());
                             });
        if (group.is_as_stated) {
            context.warn(fmt::format("the objectives in {} cannot be reproduced, so they are shown "
                                     "as it states them. {}",
                                     first.file,
                                     inputs.lacks_prices()
                                         ? "They count what is missing here."
                                         : "It does not record its design: give that as options."));
        }
        for (const std::size_t member : group.members) {
            if (StudiedRoute& studied = study.routes[member];
                group.is_as_stated && studied.has_cost()) {
                studied.route.objective = studied.stated_objective;
                studied.price.reset();
            } else if (!is_reproduced(studied)) {
                repriced.push_back(&studied);
            }
        }
    }
    if (!repriced.empty()) {
        const StudiedRoute& first = *repriced.front();
        context.warn(fmt::format(
            "{} states an objective of {:.10g} for route {}, which now comes to {:.10g}{}. {}",
            first.file, *first.stated_objective, first.route.id, first.route.minimised(),
            repriced.size() > 1 ? fmt::format(", and {} more differ too", repriced.size() - 1) : "",
            first.costs_as_stated()
                ? inputs.facility ? "Its design, its stations or the prices have changed since."
                                  : "It was found under other prices."
                : "The line or the costs have changed since."));
    }
}

} // namespace corridor
