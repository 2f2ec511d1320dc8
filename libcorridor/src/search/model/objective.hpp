#pragma once

#include "route/design.hpp"
#include "search/model/crossing_rules.hpp"
#include "search/model/step_model.hpp"

namespace corridor {

/// How routes are searched for, beyond the cost raster itself.
struct RouteSettings {
    Pricing pricing{};
    int neighbours = 8;
    Limits limits{};
    CachedRasterPtr heights{}; ///< needed for a grade limit or cost
    double grade_cost = 0; ///< added to each metre at a grade of 10%, and growing with its square
    std::optional<BendCost> bend_cost{};
    bool straighten = false;
    double effort = 1; ///< multiplies the work that the search for an alignment does
    CrossingRules crossings{};
    std::optional<GradeTable> grade_table{};

    Design design() const { return {limits, bend_cost, grade_cost, grade_table}; }
    double sharpest_turn() const { return sharpest_turn_of(limits, bend_cost); }
    bool limits_bends() const { return sharpest_turn() < 180 || limits.min_leg > 0; }
    bool charges_bends() const { return bend_cost && bend_cost->most() > 0; }
    /// Whether a bend needs room beside it, for an arc or for the approach to a crossing.
    bool bends_need_room() const {
        return straighten && (limits.min_radius > 0 || crossings.approach > 0);
    }
    bool minds_grade() const {
        return limits.max_grade < infinity || grade_cost > 0 || grade_table;
    }
    /// Whether ordinary slopes may bar a way.
    bool limits_grade() const {
        return limits.max_grade < infinity ||
               (grade_table && !(grade_table->at(-100) && grade_table->at(100)));
    }
    /// Whether routes are made of steps, and what one may cost depends on the step before it.
    bool needs_headings() const { return !straighten && (limits_bends() || charges_bends()); }
};

/// The terms that the settings call for. This is the only list of them.
std::vector<TermPtr> terms_for(const CachedRasterPtr& surface, const RouteSettings& settings);

/// What is minimised: the integral of the ground, plus its terms. It prices grid steps for the
/// searches and legs at any angle, alike.
class Objective {
  public:
    Objective(const CachedRasterPtr& surface, const RouteSettings& settings)
        : Objective(surface, settings, terms_for(surface, settings)) {}
    Objective(CachedRasterPtr surface, RouteSettings settings, std::vector<TermPtr> terms);

    /// The cost raster itself, which gives a route's `cost`.
    const CachedRaster& surface() const { return *m_surface; }
    const CachedRasterPtr& shared_surface() const { return m_surface; }
    const Grid& grid() const { return m_surface->grid(); }
    const RouteSettings& settings() const { return m_settings; }
    const StepModel& model() const { return m_model; }

    /// Whether the best route on the grid is simply the cheapest.
    bool has_plain_search() const {
        return m_model.terms.empty() && !m_settings.needs_headings() && !m_settings.straighten;
    }
    /// Whether `legs` can differ from the cost of a route that is not barred.
    bool has_charges() const;

    /// The same, with other prices for the ground; `ground` is derived from `model().costs`.
    Objective with_ground(CachedRasterPtr ground) const;

    Objective with_term(TermPtr term) const;
    Objective without_terms() const;

    /// The same for routes made of steps in so many directions.
    Objective on_grid(int neighbours) const;

    /// The same without limits on bends, arcs or approaches, and without a cost for bends.
    Objective with_free_bends() const;

    /// The same, but barred farther than `distance` metres from a path.
    Objective within(const Path& path, double distance) const;

    /// A straight leg; infinite if it is barred.
    double leg(const Leg& leg) const;
    double leg(Cell from, Cell to) const { return leg(Leg::between(from, to)); }
    /// Their sum, as if bends needed no room.
    double legs(std::span<const Cell> path) const;

    /// The line that is written for a route: with arcs, if the settings ask for them.
    Line line_of(const Path& path) const;
    /// What that line costs but for its bends; infinite if one of them lacks room.
    double as_built(const Path& path) const;
    /// The same with its bends.
    double total(const Path& path, const BendCost& bend_cost) const;
    double total(const Path& path) const { return total(path, m_settings.bend_cost.value_or(0)); }

  private:
    CachedRasterPtr m_surface;
    RouteSettings m_settings;
    CachedRasterPtr m_ground;
    StepModel m_model;
};

} // namespace corridor
