#pragma once

#include "route/alignment.hpp"
#include "route/anchors.hpp"
#include "route/design.hpp"
#include "search/model/term.hpp"

namespace corridor {

class ChangeCharge;

/// What is searched for, and how.
struct RouteSettings {
    Pricing pricing{};
    int neighbours = 8;
    Design design{};
    bool straighten = false; ///< routes are alignments, and not made of steps
    double effort = 1;       ///< multiplies the work that the heuristics do

    bool exact_ends = false; ///< an alignment ends on the points of its places, and not at centres

    /// Throws RangeError.
    void check_ranges() const;
    /// Throws UsageError for members that do not combine.
    void check() const;

    /// Whether an alignment has vertices off the centres of cells.
    bool needs_anchors() const {
        return exact_ends || design.has_bearings() || !design.pins.empty();
    }

    /// Whether a bend needs room beside it, for an arc or for the approach to a crossing.
    bool bends_need_room() const {
        return straighten && (design.min_radius > 0 || design.crossings.approach > 0);
    }
    /// Whether routes are made of steps, and what one may cost depends on the step before it.
    bool needs_headings() const {
        return !straighten && (design.limits_bends() || design.charges_bends());
    }
    /// Steps that tell whether the ground alone joins two places. Legs pass between the same cells
    /// as the steps of eight neighbours do.
    RouteSettings without_design() const { return {pricing, straighten ? 8 : neighbours}; }
};

/// What is minimised: the integral of the ground, plus its terms. It prices grid steps for the
/// searches and legs at any angle, alike.
class Objective {
  public:
    /// `heights` lie on the same grid, and are needed if the design minds the grade.
    Objective(CachedRasterPtr surface, RouteSettings settings, CachedRasterPtr heights = nullptr);

    /// The cost raster itself, which gives a route's `cost`.
    const CachedRaster& surface() const { return *m_surface; }
    const CachedRasterPtr& shared_surface() const { return m_surface; }
    const Grid& grid() const { return m_surface->grid(); }
    const RouteSettings& settings() const { return m_settings; }
    const Design& design() const { return m_settings.design; }
    const CachedRasterPtr& heights() const { return m_heights; }
    const StepModel& model() const { return m_model; }
    const std::shared_ptr<const Anchors>& anchors() const { return m_anchors; }
    bool is_anchored() const { return !m_anchors->empty(); }

    /// Whether the best route on the grid is simply the cheapest.
    bool has_plain_search() const {
        return m_model.terms.empty() && !m_settings.needs_headings() && !m_settings.straighten;
    }
    /// Whether `legs` can differ from the cost of a route that is not barred.
    bool has_charges() const;

    // Each of these gives a copy with one thing changed.

    /// `ground` is derived from `model().costs`, as by a surcharge.
    Objective with_ground(CachedRasterPtr ground) const;
    /// Such a ground is kept, unless the width or the grade table changes, which price it afresh.
    Objective with_design(Design changed) const;
    Objective with_effort(double effort) const;
    Objective with_anchors(std::shared_ptr<const Anchors> anchors) const;
    Objective with_bearings(std::optional<double> from, std::optional<double> to) const;
    /// Null takes the charge away.
    Objective with_change_charge(std::shared_ptr<const ChangeCharge> charge) const;
    /// Without anchors or bearings.
    Objective at_centres() const;
    Objective with_term(TermPtr term) const;
    Objective without_terms() const;
    /// Without limits on bends, arcs or approaches, and without a cost for bends.
    Objective with_free_bends() const;
    /// For routes made of steps in so many directions.
    Objective on_grid(int neighbours) const;
    /// For steps that stand in for legs, if routes are made of those: with free bends, in 16
    /// directions, or in 32 if `is_fine` or the grade counts.
    Objective in_steps(bool is_fine = false) const;
    /// Barred farther than `distance` metres from a path.
    Objective within(const Path& path, double distance) const;

    /// A straight leg; infinite if it is barred.
    double leg(const Leg& leg) const;
    /// `leg`, for one whose ground is priced already.
    double with_terms(const Leg& leg, double ground) const;
    double leg(Cell from, Cell to) const {
        return leg(Leg{m_anchors->place_of(from), m_anchors->place_of(to)});
    }
    /// Their sum, as if bends needed no room.
    double legs(std::span<const Cell> path) const;

    /// A route's vertices, with the radius of the design if it is made of legs.
    Alignment alignment_of(const Path& path) const;
    /// The line that is written for a route.
    Line line_of(const Path& path) const;
    /// What that line costs but for its bends; infinite if one of them lacks room.
    double as_built(const Path& path) const;
    /// The objective of a route: `as_built`, plus its bends.
    double total(const Path& path, const BendCost& bend_cost) const;
    double total(const Path& path) const {
        return total(path, m_settings.design.bend_cost.value_or(0));
    }

  private:
    void make_terms();
    void reprice_ground();

    CachedRasterPtr m_surface;
    CachedRasterPtr m_heights;
    RouteSettings m_settings;
    CachedRasterPtr m_ground;
    StepModel m_model;
    std::shared_ptr<const Anchors> m_anchors;
    std::shared_ptr<const ChangeCharge> m_change; // which is also among the terms
};

} // namespace corridor
