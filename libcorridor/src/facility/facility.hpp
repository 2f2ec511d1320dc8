#pragma once

#include "base/random.hpp"
#include "base/units.hpp"
#include "facility/course.hpp"
#include "facility/terrain.hpp"
#include "facility/works.hpp"
#include "route/design.hpp"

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
        bool is_coarse = false; ///< and so quicker
        int caution = 0;        ///< each step keeps it farther within the facility's limits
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
};

/// The levels at which a route is to start and end, where those are not the ground's.
using GivenLevels = std::array<std::optional<double>, 2>;

/// For a rough search over all the ground between two places.
struct GuideRequest {
    std::array<Point, 2> ends{};
    std::array<bool, 2> is_end{true, true};                 ///< of the whole route
    std::function<double(Point from, Point to)> plain_cost; ///< of a segment, without the facility
    double typical_cost = 0;                                ///< of a metre of that, and above zero
    double radius = 0;
    double bend_cost = 0;
    std::size_t kind = 0; ///< below `Facility::kinds_of_guide`
    double effort = 1;
};

/// What is built along an alignment. Thread-safe.
class Facility {
  public:
    Facility() = default;
    Facility(const Facility&) = delete;
    Facility& operator=(const Facility&) = delete;
    virtual ~Facility() = default;

    /// The cheapest works along a route. Throws NoRouteError, which says where and why there are
    /// none.
    virtual Works design(const Route& route) const = 0;
    /// The works at a route's own levels, which it has, whatever limits those break.
    virtual Works at_own_levels(const Route& route) const = 0;

    /// Of an arc, unless the design asks for more. Zero if its bends may be corners.
    virtual double least_radius() const { return 0; }
    /// About what a metre costs on easy ground, and above zero.
    virtual double typical_cost() const = 0;
    virtual std::unique_ptr<Estimate> estimate(Estimate::Grain grain) const = 0;
    /// One or more designs under which a search on the map leans as the facility does.
    virtual std::vector<Design> stand_ins(const Design& design, double typical_cost) const = 0;
    /// Lines that find the valleys and passes worth annealing. Each is empty if it finds no way.
    virtual std::size_t kinds_of_guide() const { return 0; }
    virtual Line guide(const GuideRequest& /*request*/) const { return {}; }
};

/// Gives a route its works, with their levels. Its objective stays as it is.
inline void build_on(Route& route, Works works, const Grid& grid) {
    give_levels(route, works.profile, works.stations, grid);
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
    std::vector<FigureRule> figures;
    /// Names a figure that is missing or wrong given the others, and says why. Empty if none is.
    std::pair<std::string, std::string> (*fault_in)(const FacilityFigures&);
    std::vector<const char*> meaningless; ///< the members of a design that it has no use for
    std::unique_ptr<Facility> (*make)(const Design&, BuildingGround);
};

} // namespace corridor
