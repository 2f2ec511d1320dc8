#pragma once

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

    bool limits_bends() const { return limits.max_turn < 180 || limits.min_leg > 0; }
    bool minds_grade() const { return limits.max_grade < infinity || grade_cost > 0; }
    /// Whether what a step may cost depends on the step before it.
    bool needs_headings() const {
        return limits_bends() || (!straighten && bend_cost.value_or(0) > 0);
    }
    /// Whether the best route on the grid is simply the cheapest.
    bool has_plain_search() const {
        return !needs_headings() && !minds_grade() && limits.row_width == 0;
    }
};

/// What is minimised: the ground, priced across the strip, with grade and clearance. It prices
/// grid steps for the searches and legs at any angle, alike.
class Objective {
  public:
    Objective(CachedRasterPtr surface, RouteSettings settings);

    /// The cost raster itself, which gives a route's `cost`.
    const CachedRaster& surface() const { return *m_surface; }
    const CachedRasterPtr& shared_surface() const { return m_surface; }
    const Grid& grid() const { return m_surface->grid(); }
    const RouteSettings& settings() const { return m_settings; }
    const StepModel& model() const { return m_model; }

    /// The same, with other prices for the ground; `ground` is derived from `model().costs`.
    Objective with_ground(CachedRasterPtr ground) const;

    /// The same, but barred farther than `distance` metres from a path.
    Objective within(const Path& path, double distance) const;

    /// A straight leg between two cells; infinite if it is barred.
    double leg(Cell from, Cell to) const;
    double legs(std::span<const Cell> path) const;

  private:
    double grade_term(Cell from, Cell to) const;
    bool is_clear(Cell from, Cell to) const;

    CachedRasterPtr m_surface;
    RouteSettings m_settings;
    CachedRasterPtr m_ground;
    CachedRasterPtr m_barriers;
    StepModel m_model;
};

} // namespace corridor
