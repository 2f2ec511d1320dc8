#pragma once

#include "base/random.hpp"
#include "base/units.hpp"
#include "facility/course.hpp"
#include "facility/terrain.hpp"
#include "facility/works.hpp"
#include "plane/capsule.hpp"
#include "route/design.hpp"
#include "search/model/term.hpp"

namespace corridor {

/// What a search minimises. Broken limits are counted and not forbidden, so that it can start from
/// a line that cannot be built, and mend it.
struct Score {
    double cost = 0;
    double breach = 0; ///< in metres of line, or what is as hard to mend

    Score& operator+=(const Score& other) {
        cost += other.cost;
        breach += other.breach;
        return *this;
    }
    friend Score operator+(Score a, const Score& b) { return a += b; }
    friend Score operator-(const Score& a, const Score& b) {
        return {a.cost - b.cost, a.breach - b.breach};
    }

    double total(double price_of_breach) const { return cost + price_of_breach * breach; }
};

/// Nearly what a facility costs along a course, kept up to date as that changes. For one thread.
class Estimate {
  public:
    struct Grain {
        bool is_coarse = false;    ///< and so quicker
        int caution = 0;           ///< each step keeps it farther within the facility's limits
        bool holds_family = false; ///< so that it is not left before it has been polished
    };

    Estimate() = default;
    Estimate(const Estimate&) = delete;
    Estimate& operator=(const Estimate&) = delete;
    virtual ~Estimate() = default;

    /// Takes a course afresh.
    virtual void reset(const Course& course, double price_of_breach) = 0;
    virtual Score score() const = 0;
    /// The score of a course that differs from the present one by `change`. Nothing if its total
    /// would rise by over `most_rise`.
    virtual std::optional<Score> propose(const Course& course, const Course::Change& change,
                                         double price_of_breach, double most_rise,
                                         Random& random) = 0;
    /// Makes the last proposal the present course.
    virtual void accept() = 0;
    /// What its proposals have taken so far, in moves, where that is more than one each.
    virtual double extra_work() const { return 0; }
    /// Annealing seldom takes a course from one family to another, so a race keeps one of each.
    virtual int family() const { return 0; }
};

/// The levels at which a route is to start and end, where those are not the ground's.
using GivenLevels = std::array<std::optional<double>, 2>;

/// For a rough search over all the ground between two places.
struct GuideRequest {
    std::array<Point, 2> ends{};
    std::array<bool, 2> is_end{true, true}; ///< of the whole route
    std::array<Point, 2> ways{}; ///< of the route before and after it; zero if those are not known
    std::function<double(Point from, Point to)> plain_cost; ///< of a segment, without the facility
    double typical_cost = 0;                                ///< of a metre of that, and above zero
    double radius = 0;
    double bend_cost = 0;
    std::size_t kind = 0; ///< below the facility's `kinds_of_guide`
    double effort = 1;
    std::size_t stages = 1; ///< of the route, which each have a guide
};

/// What makes a search on the map lean as a facility does.
struct StandIn {
    Design design;
    TermPtr term{}; ///< may be null
};

/// Nothing can be built between two chainages.
class UnbuildableError : public NoRouteError {
  public:
    UnbuildableError(const std::string& message, Interval chainages)
        : NoRouteError(message), where(chainages) {}

    Interval where;
};

/// What is built along an alignment. Thread-safe.
class Facility {
  public:
    /// What a search has to know of it.
    struct Traits {
        double typical_cost = 1; ///< of a metre on easy ground, and above zero

        // Limits that hold whatever the design's are.
        double least_radius = 0; ///< zero if its bends are corners
        double sharpest_turn = 180;
        double shortest_leg = 0;

        double metres_a_bend = 0; ///< of route that cost as much, unless the design prices bends
        double detour = 0;        ///< metres, the least that it takes to get round anything
        std::size_t kinds_of_guide = 0; ///< without any, its first stand-in guides
        double roughness_of_guide = 0;  ///< how far its vertices stray, over its shortest step
        // Of annealing, over a road's.
        double moves = 1;
        double heat = 1;
        double effort_of_reroute = 1; ///< since there is one for each of many refusals
        /// The best route without it is a good start, worth a whole search; and has its bend cost.
        bool follows_map = false;
        bool spares_crossings = false; ///< so its estimate may be below zero
    };

    explicit Facility(const Traits& traits) : m_traits(traits) {}
    Facility(const Facility&) = delete;
    Facility& operator=(const Facility&) = delete;
    virtual ~Facility() = default;

    const Traits& traits() const { return m_traits; }

    /// The cheapest works along a route. Throws NoRouteError, which says where and why there are
    /// none.
    virtual Works design(const Route& route) const = 0;
    /// The same, but keeping what is worth keeping of an old route's works, at `change_cost` for a
    /// metre.
    virtual Works redesign(const Route& route, const Route& /*old*/, double /*change_cost*/) const {
        return design(route);
    }
    /// Whether a route brings levels, towers or pipework that it can take.
    virtual bool has_own_works(const Route& route) const = 0;
    /// The works of such a route, whatever limits they break.
    virtual Works own_works(const Route& route) const = 0;

    /// Why no route can have an end there, or else a pin; empty if one may.
    virtual std::string why_barred(Point /*place*/, bool /*is_end*/) const { return ""; }
    virtual std::unique_ptr<Estimate> estimate(Estimate::Grain grain) const = 0;
    /// One or more, for a route between the ends of a `known` course.
    virtual std::vector<StandIn> stand_ins(const Design& design, double typical_cost,
                                           const Course& known) const = 0;
    /// A line that finds the valleys and passes worth annealing. Empty if it finds no way.
    virtual Line guide(const GuideRequest& /*request*/) const { return {}; }

  private:
    Traits m_traits;
};

/// Gives a route its works, with their levels or towers in place of its own. Its objective stays as
/// it is.
inline void build_on(Route& route, Works works, const Grid& grid) {
    if (works.profile.empty()) {
        route.levels.clear();
        route.profile = {};
    } else {
        give_levels(route, works.profile, works.stations, grid);
    }
    route.towers = works.towers;
    route.pipework = works.pipework.value_or(Pipework());
    route.works = std::make_shared<Works>(std::move(works));
}

/// One row of a facility's table.
struct FigureRule {
    const char* name;
    Measure measure = Measure::none;
    Range range = zero_or_more;
    bool is_required = false;
};

struct FacilityKind {
    const char* name;
    const char* in_words; ///< "a road"
    std::vector<FigureRule> figures;
    /// Names a figure that is missing or wrong given the others, and says why. Empty if none is.
    std::pair<std::string, std::string> (*fault_in)(const FacilityFigures&);
    std::vector<const char*>
        meaningless; ///< a design's members and overlays that it has no use for
    std::unique_ptr<Facility> (*make)(const Design&, BuildingGround);
    const char* if_none_kept; ///< completes "route 1 has no"
    bool has_towers = false;
};

} // namespace corridor
