#pragma once

#include "alternatives/pinch_gauge.hpp"
#include "route/overlap.hpp"
#include "route/path.hpp"
#include "route/route.hpp"
#include "routing/router.hpp"

namespace corridor {

/// How many routes are wanted, and how different they must be.
struct Diversity {
    static constexpr int usual_count = 5;
    static constexpr Range counts{1, 100, "a whole number from 1 to 100"};

    std::optional<int> count{};
    std::optional<double> separation{}; ///< metres; by default, `default_separation`
    double max_overlap = 0.5;
    double max_stretch = infinity;    ///< of a route's objective over route 1's
    std::optional<double> fallback{}; ///< metres; no disc of this radius may touch every route

    /// Throws RangeError.
    void check_ranges() const;
};

/// The search for alternatives to one best route, which is the first of every set.
struct AlternativesProblem {
    AlternativesProblem(const Objective& on, std::span<const Region> places, BestRoute first,
                        const Diversity& wanted, double cap = infinity);

    const Objective& objective;
    std::span<const Region> stops; ///< a route may use any of their cells
    Path best;

    /// Set if the routes are alignments, whose paths are then their vertices.
    std::shared_ptr<const AlignmentProblem> alignment;

    std::size_t count;
    double separation;
    double max_overlap;
    double max_stretch;
    double max_cost;
    PinchRule fallback;       ///< without a radius, unless `prepare_fallback` has set it
    std::vector<Path> spares; ///< few routes that keep that rule together with the best one
    double best_cost;

    /// A cost that is typical of a whole route and is above zero, and the same for one cell's
    /// value. Surcharges and temperatures are shares of these, so no setting depends on the unit.
    double route_scale;
    double cell_scale;

    BendCost bend_cost() const { return bend_cost_of(objective, alignment.get()); }
    /// An alignment of no legs has nothing to vary.
    bool has_room() const { return !alignment || best.size() > 1; }

    /// What is minimised. On the grid, bends are left out: routes are fitted to them afterwards.
    double price(const Path& path) const;

    /// The highest price that a candidate may have. Where it is yet to be fitted to limits on
    /// bends, only `allows` can tell.
    double highest_allowed() const;
    /// Whether a finished and ranked route is within --max-stretch and --max-cost.
    bool allows(const Route& route) const;

    /// The cheapest way on the grid through some places on other costs, such as surcharged ones.
    std::optional<Found> search(RasterSourcePtr costs, std::span<const Region> places,
                                int threads = 1) const;

    std::span<const Region> vias() const { return vias_of(stops); }

    /// A gauge of the fallback rule, with these routes in it.
    PinchGauge gauge_of(const std::vector<Path>& paths, double weight = 1) const;
    /// A route's line, with few vertices.
    Line outline_of(const Path& path) const {
        return objective.line_of(objective.anchors()->vertices_of(path));
    }

    /// Cuts off what lies before the path last leaves the start, and after it first meets the end.
    /// It still passes the via places.
    void trim_to_ends(Path& path) const;
};

/// Routes that are pairwise different enough, measured exactly.
class DistinctRoutes {
  public:
    explicit DistinctRoutes(const AlternativesProblem& problem)
        : DistinctRoutes(problem, problem.objective) {}
    /// For routes that `drawn_by` turns into lines.
    DistinctRoutes(const AlternativesProblem& problem, const Objective& drawn_by)
        : m_problem(problem), m_objective(drawn_by) {}

    /// The indices of the routes that `path` overlaps too much, or equals.
    std::vector<std::size_t> clashes(const Path& path) const;

    void add(Path path);
    const std::vector<Path>& paths() const { return m_paths; }
    std::size_t size() const { return m_paths.size(); }

  private:
    const AlternativesProblem& m_problem;
    const Objective& m_objective;

    std::vector<Path> m_paths;
    std::vector<Line> m_lines;
    std::vector<Vicinity> m_vicinities;
};

/// The best route and, cheapest first, each candidate that differs from those already taken. The
/// first `preferred` of them are tried before the rest.
std::vector<Path> pick_distinct(const AlternativesProblem& problem, std::vector<Path> candidates,
                                std::size_t preferred = 0);

/// If fewer routes were found than were wanted, warns and says what to relax.
void warn_of_shortfall(const Diversity& wanted, double max_cost, const Objective& objective,
                       std::size_t found, const Context& context);
void warn_of_shortfall(const AlternativesProblem& problem, std::size_t found,
                       const Context& context);

} // namespace corridor
