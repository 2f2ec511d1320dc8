#pragma once

#include "revision/old_line.hpp"
#include "routing/place.hpp"
#include "routing/router.hpp"
#include "stats/study.hpp"

namespace corridor {

/// How a route was drawn, as its file records it or else as its line shows.
Drawing drawing_of(const Route& route, const std::optional<Drawing>& recorded,
                   const Design& design);

/// Finds the route whose objective, with a charge for each metre that leaves an old line, is least.
/// It solves stretches of that line by themselves, and makes each longer until the whole is
/// feasible and the change has room. Thread-safe.
class Reviser {
  public:
    struct Request {
        Route route;
        std::optional<double> change_cost{};        ///< by default, the route's mean cost a metre
        std::array<std::optional<Place>, 2> ends{}; ///< that replace the route's own
    };

    /// `judge` has the objective's design, with its via places.
    Reviser(const Objective& objective, AssessmentInputs judge, Request request);

    /// The best revision, priced and measured. Throws NoRouteError.
    Route revised(const Context& context) const;
    /// The objective of a revision that keeps out of some cells, if a short search finds one.
    std::optional<double> objective_round(const Region& barred) const;

  private:
    /// A via place or a pin, and where the old line comes nearest to it.
    struct Stop {
        double chainage = 0;
        Region cells;
    };

    Interval whole() const { return {0, m_old.length()}; }
    Interval with_margin(Interval trouble) const;
    std::vector<Region> stops_in(Interval span) const;
    std::vector<Interval> barred_stretches(const Region& also) const;
    std::vector<Interval> dear_stretches(const Context& context) const;
    Line solved(const Objective& objective, Interval span, Aim aim, const Line& known,
                const Context& context) const;
    bool has_room(const OldLine::Splice& splice) const;
    std::optional<Assessment> judged(std::span<const OldLine::Splice> splices) const;
    std::optional<Assessment> repaired(const Objective& objective,
                                       const std::vector<Interval>& troubles,
                                       const Context& context) const;
    double charged(const Assessment& revision) const;

    AssessmentInputs m_judge;
    OldLine m_old;
    std::array<std::optional<Place>, 2> m_ends;
    double m_change_cost;
    Objective m_objective; // with the charge for change
    std::vector<Stop> m_stops;
};

/// Warns if not.
bool can_reroute(const Study& study, const Group& group, const Context& context);

/// Gives each refusal of a study its reroute. `objective_for` gives the objective of some
/// settings on the study's ground.
void add_reroutes(Study& study, const std::function<Objective(const RouteSettings&)>& objective_for,
                  std::optional<double> change_cost, const Context& context);

} // namespace corridor
