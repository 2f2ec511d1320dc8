#pragma once

#include "route/route.hpp"
#include "route/route_set.hpp"
#include "search/alignment/problem.hpp"
#include "search/model/objective.hpp"
#include "search/tiled/cheapest.hpp"

namespace corridor {

/// The route that a search gives, or what is known of why it gives none.
struct BestRoute {
    Path path{}; ///< of steps, or of legs if the settings straighten; empty for none

    /// What more searches for alignments between the same places can work from.
    std::shared_ptr<const AlignmentProblem> alignment{};

    bool is_proved = true;          ///< that there is none, where there is none
    std::optional<Cell> blocked{};  ///< how near to the end the limits let a route come, if known
    bool ran_out_of_effort = false; ///< so that more might find one
};

/// What each bend adds to the objective: as a search for alignments settled it, if there was one.
inline BendCost bend_cost_of(const Objective& objective, const AlignmentProblem* alignment) {
    return alignment != nullptr ? alignment->bend_cost : objective.design().bend_cost.value_or(0);
}

/// Gives a path its cost and, where that is not what was minimised, its objective.
Route priced_route(const Objective& objective, const Path& path, const BendCost& bend_cost,
                   const std::string& method, int threads = 1);

/// Numbered routes, with the grid, the pricing and the design that they were found under.
RouteSet route_set_of(const Objective& objective, std::vector<Route> routes);

/// The cost that stretch is measured against: the least on the grid between the first stop and the
/// last, without the design or via places. Where there are none, that is `best_cost`, if given.
double plain_optimum(const Objective& objective, std::span<const Region> stops,
                     std::optional<double> best_cost, int threads);

/// Prices the best route, and gives it its stretch.
Route finished_route(const Objective& objective, const BestRoute& best,
                     std::span<const Region> stops, int threads);

/// The best route through `stops`, which must outlive it: on the grid, or else an alignment, which
/// is no worse than those `known`.
BestRoute best_route(const Objective& objective, std::span<const Region> stops,
                     const SearchOptions& options, const Context& context,
                     std::span<const Path> known = {});

/// `best_route` on the context's threads. Where there is none, it throws NoRouteError, which says
/// why.
BestRoute required_route(const Objective& objective, std::span<const Region> stops, double max_cost,
                         const Context& context, std::span<const Path> known = {});

/// The cost-blind route of fewest steps, and the shortest of those. Throws NoRouteError.
Route fewest_steps_route(const Objective& objective, const Region& from, const Region& to,
                         const Context& context);

/// Unless it is given, a bend costs at least this share of what its route pays across a cell.
inline constexpr double first_bend_cost_share = 0.2;

enum class Aim {
    best,
    any,    ///< only to learn whether there is one, which it looks for less long
    nearby, ///< a good one, if a first is found as quickly as for `any`
    better  ///< only to improve the first that is known
};

/// `on_grid`, with a laxer limit on the angle of a crossing. Steps have too few directions to cross
/// every line nearly square, and would go round lines that legs can cross.
Objective with_angles_for_steps(const Objective& on_grid);

/// The best alignment through `stops` that can be found, within all the objective's limits. The
/// stops must outlive the result. It is no worse than any of `known` that keeps the limits.
BestRoute alignment_route(const Objective& objective, std::span<const Region> stops,
                          const SearchOptions& options, const Context& context, Aim aim = Aim::best,
                          std::span<const Path> known = {});

/// Few legs in place of a route on the grid, without limits on bends, that keep close to it. At the
/// default bend cost they cost no more than it does.
Path straightened(const AlignmentProblem& problem, const Path& on_grid);

/// The supported Pareto routes between the objective's costs and `other`, on the same grid: each is
/// the cheapest for some weighted sum of the two. A cell that either bars is barred. If there are
/// more than `most`, those that fill the widest gaps are kept. Throws NoRouteError.
std::vector<Route> tradeoff_routes(const Objective& objective, const RasterSourcePtr& other,
                                   std::span<const Region> stops, std::size_t most,
                                   const Context& context);

/// Whether a route must have a leg, and the limit on legs is longer than any that fits on the
/// ground.
bool has_no_room_for_a_leg(const Objective& objective, std::span<const Region> stops);

/// Why a search gave `failure` and no route through `stops`, and what to change. Finds out by
/// lifting one cause at a time.
std::string explain_no_route(const Objective& objective, std::span<const Region> stops,
                             const BestRoute& failure, double max_cost, const Context& context);

/// Whether anything in a design can bar a way.
bool has_limits(const Design& design);

/// Where the limits stopped a search, and how far each would have to give. `unlimited` is the route
/// that there is without them.
std::string blame_limits(const Objective& objective, std::span<const Region> stops,
                         const BestRoute& failure, const Path& unlimited, const Context& context);

} // namespace corridor
