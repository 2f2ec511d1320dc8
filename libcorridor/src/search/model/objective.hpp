#pragma once

#include "route/limits.hpp"
#include "search/model/step_model.hpp"

namespace corridor {

/// How routes are searched for, beyond the cost raster itself.
struct RouteSettings {
    Pricing pricing{};
    int neighbours = 8;
    Limits limits{};
    CachedRasterPtr heights{}; ///< needed for a grade limit or cost
    double grade_cost = 0; ///< added to each metre at a grade of 10%, and growing with its square
    std::optional<double> bend_cost{};
    bool straighten = false;
    double effort = 1; ///< multiplies the work that the search for an alignment does

    bool limits_bends() const { return limits.max_turn < 180 || limits.min_leg > 0; }
    bool minds_grade() const { return limits.max_grade < infinity || grade_cost > 0; }
    /// Whether routes are made of steps, and what one may cost depends on the step before it.
    bool needs_headings() const {
        return !straighten && (limits_bends() || bend_cost.value_or(0) > 0);
    }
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

    /// The same without limits on bends, and without their cost.
    Objective with_free_bends() const;

    /// The same, but barred farther than `distance` metres from a path.
    Objective within(const Path& path, double distance) const;

    /// A straight leg between two cells; infinite if it is barred.
    double leg(Cell from, Cell to) const;
    double legs(std::span<const Cell> path) const;
    /// `legs`, and the bend cost that the settings give for each bend.
    double total(const Path& path) const;

  private:
    CachedRasterPtr m_surface;
    RouteSettings m_settings;
    CachedRasterPtr m_ground;
    StepModel m_model;
};

} // namespace corridor
