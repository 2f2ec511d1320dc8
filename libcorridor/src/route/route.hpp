#pragma once

#include "route/alignment.hpp"
#include "route/crossing_line.hpp"
#include "route/curve.hpp"
#include "route/design.hpp"
#include "route/pipework.hpp"
#include "route/price.hpp"
#include "route/profile.hpp"

#include <variant>
#include <vector>

namespace corridor {

/// What the planner knows a place by.
using PlaceId = std::variant<std::int64_t, std::string>;

std::string text_of(const PlaceId& id);
/// A number, if the text is one as it would be written.
PlaceId place_id_of(const std::string& text);

/// The method of a route that is one link of a network.
inline constexpr const char* network_method = "network";

/// Metres. GeoJSON in degrees has seven decimals, which are a centimetre.
inline constexpr double rounding_of_degrees = 0.015;

/// How a revised route differs from the one before it.
struct Revision {
    Line previous{};    ///< in pixel coordinates; empty if the file does not hold it
    double changed = 0; ///< metres of the new line that are not on the old one
    std::optional<std::int64_t> bends_moved{}; ///< of the old line's, those that the new one lacks
    std::optional<double> previous_objective{};
    std::optional<std::int64_t> towers_moved{};
    std::vector<Curve> previous_curves{}; ///< of the old line, if they are known
};

/// Why a route cannot be built.
struct Fault {
    std::string reason;           ///< "crosses impassable ground at ..."
    Point place;                  ///< in pixel coordinates
    std::optional<Cell> barred{}; ///< the impassable cell, if that is the cause
};

struct Works;

/// A priced route, as a routes file holds it.
struct Route {
    Line line; ///< in pixel coordinates
    LinePrice price{};
    std::string method{};
    std::optional<double> stretch{};
    std::optional<double> objective{};  ///< what was minimised, where that is not the cost
    std::optional<double> extra{};      ///< its objective over that of its set's route 1, less one
    std::optional<double> separation{}; ///< at which its set was chosen
    std::optional<double> other_cost{}; ///< on the second raster of a trade-off
    std::optional<std::string> pair_id{};
    std::optional<std::int64_t> run{};
    std::optional<std::int64_t> seed{};
    std::optional<std::int64_t> crossings{};
    std::optional<double> bend_cost{}; ///< what each bend cost, where the search chose that
    std::optional<double>
        fallback{};             ///< the radius of a refusal that its set was chosen to survive
    std::vector<double> vias{}; ///< the chainages at which it passes its via places
    std::optional<PlaceId> from_id{};
    std::optional<PlaceId> to_id{};
    std::optional<Alignment> alignment{}; ///< that gives the line, if a search for legs made it
    std::int64_t id = 0;                  ///< as read; writing numbers routes in order
    std::string name{};                   ///< as read from a drawn route; never written

    std::optional<Revision> revision{};
    bool is_polygonal = false; ///< it is known to have no arcs, however evenly it bends
    double rounding = 0; ///< metres by which its vertices may be off, for coming from another CRS
    /// If not empty, `line` in map coordinates as a file has it, which a round trip through pixels
    /// would change in the last bits.
    Line on_map{};
    Joins joins{};
    std::vector<Curve> curves{};  ///< if they are known, and need not be recognised
    std::vector<double> levels{}; ///< of each vertex, if it has any
    Profile profile{};            ///< that gives those, if it is known
    double first_station = 0;     ///< metres; LandXML may number its stations from anywhere
    std::vector<Tower> towers{};  ///< as spotted or as read; the line may have left them since
    Pipework pipework{};          ///< as designed or as read
    std::shared_ptr<const Works> works{};  ///< what a facility builds along it
    std::optional<double> facility_cost{}; ///< as its file states it; never written
    /// Of the works in its file, which could not be taken as they are there.
    std::vector<Fault> flaws{};

    double minimised() const { return objective.value_or(price.cost); }
    Layout layout(const Grid& grid) const {
        return alignment && curves.empty() ? alignment->layout(grid) : layout_as_drawn(grid);
    }
    /// By its line alone.
    Layout layout_as_drawn(const Grid& grid) const;

    /// Whether a figure that is worked out afresh is the one that its file states.
    bool reproduces(double stated, double fresh) const {
        return std::abs(fresh - stated) <= (rounding > 0 ? 1e-4 : 1e-6) * stated;
    }
    /// That of the design, or else the one that the route's own search chose.
    BendCost bend_cost_under(const Design& design) const {
        return design.bend_cost.value_or(bend_cost.value_or(0));
    }
};

/// A cost over the optimum. Of a route that costs more than a free one, nothing can be said.
inline std::optional<double> stretch_of(double cost, double optimum) {
    if (optimum > 0) {
        return cost / optimum;
    }
    return cost == 0 ? std::optional(1.0) : std::nullopt;
}

/// By what share an objective is above the first of its set.
std::optional<double> extra_of(double objective, double first);

/// "+1.25%": an extra as people see it everywhere.
std::string extra_text(double extra);

/// Puts the least objective first, and equals by pair and run, so that the order does not depend on
/// shards. Sets each route's extra, from the first of its pair.
void rank_routes(std::vector<Route>& routes);

/// Sets each route's extra, from the least objective of its pair.
void set_extras(std::vector<Route>& routes);

/// Works out how far a route differs from the previous line of its revision.
void measure_revision(Route& route, const Grid& grid);

/// A route that has a profile, without its levels and the vertices that only carry those.
Route plan_of(Route route, const Grid& grid);

/// Leaves a route's works to be designed afresh.
void forget_works(Route& route);

/// Gives a route a profile, with a vertex at each of some chainages and a level at every vertex.
void give_levels(Route& route, Profile profile, std::span<const double> stations, const Grid& grid);

/// Its own, or else straight grades between the levels of its vertices; empty if it has none.
Profile vertical_profile_of(const Route& route, const Grid& grid);

/// Drops each vertex that repeats the one before it.
void drop_repeated_vertices(Route& route);

/// Reverses a route, with its ends' ids and its via places.
void turn_round(Route& route, const Grid& grid);

/// Gives a line a vertex at each pin that one of its segments runs through.
void insert_pins(Line& line, const Line& pins, const Grid& grid);

/// The route without the vertices that only mark a pin on a straight, which rounding could turn
/// into bends.
Route without_straight_pins(Route route, const Line& pins, const Grid& grid);

/// Notes where each route passes the via places.
void mark_vias(std::vector<Route>& routes, std::span<const Region> vias, const Grid& grid);

/// Where a route made of steps first crosses itself, with no via place in between.
std::optional<Cell> self_crossing(const Route& route, const Grid& grid);

/// Whether these are alternatives from one search, whose ends may be any cells of its two places.
bool is_one_set(const std::vector<Route>& routes);

} // namespace corridor
