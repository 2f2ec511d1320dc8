#pragma once

#include "cost/cost_layers.hpp"
#include "geos/contact.hpp"
#include "grid/cached_raster.hpp"
#include "route/pinch.hpp"
#include "route/route_set.hpp"
#include "stats/assessment.hpp"

#include <optional>
#include <string>
#include <vector>

namespace corridor {

// First, what could go wrong with a choice of route. Routes are known by their index in the study.

/// What is left if a disc on a group's best route is refused.
struct Refusal {
    double chainage = 0;
    Point centre;
    bool is_at_a_stop = false;           ///< the disc holds an end, a via place or a pin
    std::vector<std::size_t> avoiding{}; ///< feasible routes
    std::optional<std::size_t> cheapest{};
    std::optional<double> extra{}; ///< of the cheapest
    std::optional<double> optimum{};
    std::optional<double> rise{}; ///< the share by which that is above the optimum with no refusal
    std::optional<double> reroute{}; ///< the objective of the best route, revised round the disc
    std::optional<double> reroute_extra{};
};

/// What becomes the best route when one weight is multiplied by more, or less, than a factor.
struct Switch {
    double factor = 1;
    std::size_t route = 0;
};

struct BreakEven {
    std::size_t group = 0;
    std::size_t weight = 0;
    std::optional<Switch> lower{};
    std::optional<Switch> upper{};
};

/// Draws of the weights of a recipe, in the order of `Factors`.
struct Uncertainty {
    struct Weight {
        std::string name;
        double share = 0;
        bool counts = true; ///< it is not zero, and does more than forbid
    };

    std::vector<Weight> weights{};
    std::vector<Factors> draws{};
    std::vector<BreakEven> break_evens{};
    std::vector<std::optional<std::size_t>> winners{}; ///< of each draw, if there is one group
    std::vector<double> optima{};                      ///< likewise, if they were searched for
    CachedRasterPtr likelihood{};
};

/// A route, and how it compares with the others.
struct StudiedRoute : Assessment {
    std::string file{};
    std::size_t group = 0;
    std::optional<Drawing> drawing{};
    std::optional<double> optimum{};
    std::optional<double> largest_overlap{};
    std::optional<double> chance{}; ///< of being the best of its group, under uncertain weights
    std::optional<double> worst_regret{};
};

/// Two routes of one group; `first` and `second` index the study's routes.
struct Comparison {
    std::size_t first = 0;
    std::size_t second = 0;
    double overlap = 0;
    double area = 0;     ///< square metres between them
    double distance = 0; ///< the greatest, in metres
};

/// The routes of one `pair_id`, or those without one. Only they are compared with each other.
struct Group {
    std::optional<std::string> pair_id;
    std::vector<std::size_t> members{};
    double separation = 0;
    std::optional<Assessment> baseline{};
    std::optional<std::size_t> best{}; ///< the feasible route that each `extra` counts from
    bool is_by_objective = false;      ///< otherwise their costs are compared
    bool is_as_stated = false;         ///< the objectives are those of the file, and not worked out
    std::size_t lead = 0;              ///< the first feasible route, or else the first
    std::vector<Point> vias{};         ///< of the first route that has any
    double pinch_radius = 0;           ///< zero if pinch points were not looked for
    bool is_all_exempt = false; ///< the ends and the via places are too near for there to be any
    std::vector<PinchPoint> pinch_points{};
    std::vector<Node> nodes{}; ///< of a network
    std::vector<Line> existing{};
    std::string unjoined{}; ///< the places that it should have reached too
    std::vector<Refusal> refusals{};

    bool has_reroutes = false; ///< they were looked for

    /// The share that a refusal adds: by a reroute, or failing those by a new least-cost path.
    std::optional<double> added_by(const Refusal& refusal) const {
        return has_reroutes ? refusal.reroute_extra : refusal.rise;
    }
    /// The route that refusals are tried on.
    std::size_t chosen() const { return best.value_or(lead); }
    /// What its routes are compared by.
    double figure_of(const Route& route) const {
        return is_by_objective ? route.minimised() : route.price.cost;
    }
};

/// What one route has of one term.
struct TermTotals {
    double length = 0;
    std::int64_t crossings = 0;
    std::optional<double> cost{};
    double crossing_cost = 0;
};

/// A part of every cell's cost: a rule, or else the base, the elevation or the slope.
struct Term {
    std::string name;
    bool is_rule = false;
    std::vector<TermTotals> totals{}; ///< one for each route
};

inline std::string term_name_of(const CrossingLine& line) {
    return line.rule.empty() ? "(crossing lines)" : line.rule;
}

struct ScheduleEntry {
    std::size_t route = 0;
    std::size_t term = 0;
    std::optional<std::int64_t> feature; ///< none for a raster's cells
    Crossing crossing;
    std::string label{};
    std::optional<double> cost{}; ///< where crossing lines price it
};

/// A feature of a rule that a route comes near.
struct Affected : Approach {
    std::size_t rule = 0;
    std::int64_t feature = 0;
    std::string label{};
    bool is_listed = true; ///< it is within the distance that was asked for, or else its buffer
};

class CostModel;

/// What the planner calls things. All are printable.
struct Labels {
    std::string unit{};
    std::string other_cost = "Other cost";
    /// What a map's colours show, if that is not the cost of the ground. Empty for nothing.
    std::optional<std::string> colours{};

    /// "Cost EUR", for a heading.
    std::string with_unit(const std::string& title) const {
        return unit.empty() || title.empty() ? title : title + ' ' + unit;
    }
};

struct Study {
    AssessmentInputs inputs;
    std::vector<StudiedRoute> routes{};
    std::vector<Group> groups{};
    std::vector<Comparison> comparisons{};
    std::vector<Term> terms{};
    std::vector<ScheduleEntry> schedule{}; ///< by route, then by chainage
    std::vector<Affected> affected{};      ///< likewise
    std::vector<double> searched_within{}; ///< for those, for each rule; below zero for a raster
    bool has_baseline = false;
    bool is_network = false; ///< the routes are links, and each file is a group
    Labels labels{};
    std::shared_ptr<const CostModel> model{}; ///< null without rules
    double refusal_radius = 0;
    std::optional<Uncertainty> uncertainty{};

    // The groups of each kind: all of them, or none.
    std::span<const Group> networks() const {
        return is_network ? groups : std::span<const Group>();
    }
    std::span<const Group> rivals() const { return is_network ? std::span<const Group>() : groups; }

    /// The lines that revised routes had before, as far as they are known.
    std::vector<Line> previous_lines() const;
    const CachedRaster* likelihood() const {
        return uncertainty ? uncertainty->likelihood.get() : nullptr;
    }
    /// The indices of a group's feasible routes.
    std::vector<std::size_t> feasible_in(const Group& group) const;

    bool has_towers() const {
        return std::ranges::any_of(routes, [](const StudiedRoute& one) {
            return one.route.works && !one.route.works->towers.empty();
        });
    }
    bool has_pipework() const {
        return std::ranges::any_of(routes, [](const StudiedRoute& one) {
            return one.route.works && one.route.works->pipework;
        });
    }
    bool has_several_runs() const {
        return std::any_of(routes.begin(), routes.end(), [this](const StudiedRoute& studied) {
            return studied.route.run != routes.front().route.run;
        });
    }

    /// The share of the baseline's cost that a route saves, or of its objective if that is priced.
    std::optional<double> gain(const StudiedRoute& studied) const;
};

/// Groups and assesses routes, all under one design. They keep their ids if no two share one. A
/// route that runs against the first of its group is turned round. `baseline` may be null.
Study study_routes(const Context& context, AssessmentInputs inputs, std::vector<RouteSet> sets,
                   const RouteSet* baseline, const GivenDesign& given);

/// Gives each group the cheapest route of its `pair_id` in a set, priced without the corridor.
void add_baseline(Study& study, const Context& context, RouteSet baselines);

/// Adds the terms of the study's model, and the schedule of crossings. `raster` names the costs.
/// Where the rules do not add up to the raster's costs along the routes, it warns, and gives
/// lengths and crossings but no costs.
void add_rules(Study& study, const Context& context, const std::string& raster);

/// Adds the features of the rules that are `within` so many metres of each route, or else within
/// their buffer or `least_reach`.
void add_affected(Study& study, const Context& context, std::optional<double> within,
                  double least_reach);

/// The entries of the schedule at which a route crosses a line or enters an area, each once.
std::vector<ScheduleEntry> real_crossings(const Study& study);

/// Says in each fault that impassable ground causes which rule and feature bar it.
void name_obstacles(Study& study, const Context& context);

/// Enters the crossings of crossing lines in the schedule and the terms, after any rules.
void add_priced_crossings(Study& study);

/// Sets each priced route's optimum and stretch, with one search for each distinct pair of ends.
void add_stretch(Study& study, const Context& context);

/// Prices the routes and baselines on a second raster, which lies on the study's grid.
void add_other_costs(Study& study, const Context& context, const CachedRaster& other,
                     const std::string& name);

/// Gives each group `separation`, or else the one that its routes were found with, or the default.
void choose_separations(Study& study, std::optional<double> separation);

/// Compares each two routes of a group, unless the group is too large, which draws a warning.
/// Area and distance are slower, and are worked out only among each group's first `in_detail`.
void add_comparisons(Study& study, const Context& context, std::size_t in_detail);

/// Of each group's feasible routes: at `radius`, or else their fallback radius, or the separation.
void add_pinch_points(Study& study, const Context& context, std::optional<double> radius);

/// Lists the ends of a network's links. `set` is where they came from.
void add_nodes(const Study& study, Group& group, const RouteSet& set);

/// About every radius along the chosen route of each group.
void add_refusals(Study& study, const Context& context, double radius);

} // namespace corridor
