#pragma once

#include "search/model/step_model.hpp"

namespace corridor {

/// How routes are searched for, beyond the cost raster itself.
struct RouteSettings {
    Pricing pricing{};
    int neighbours = 8;
    Limits limits{};
    SurfacePtr heights{};  ///< needed for a grade limit or cost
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
class Terrain {
  public:
    Terrain(SurfacePtr surface, RouteSettings settings);

    /// The cost raster itself, which gives a route's `cost`.
    const Surface& surface() const { return *m_surface; }
    const SurfacePtr& shared_surface() const { return m_surface; }
    const Grid& grid() const { return m_surface->grid(); }
    const RouteSettings& settings() const { return m_settings; }
    const StepModel& model() const { return m_model; }

    /// The same, with other prices for the ground; `ground` is derived from `model().costs`.
    Terrain with_ground(SurfacePtr ground) const;

    /// The same, but barred farther than `distance` metres from a path.
    Terrain within(const Path& path, double distance) const;

    /// A straight leg between two cells; infinite if it is barred.
    double leg(Cell from, Cell to) const;
    double legs(std::span<const Cell> path) const;

  private:
    double grade_term(Cell from, Cell to) const;
    bool is_clear(Cell from, Cell to) const;

    SurfacePtr m_surface;
    RouteSettings m_settings;
    SurfacePtr m_ground;
    SurfacePtr m_barriers;
    StepModel m_model;
};

} // namespace corridor
