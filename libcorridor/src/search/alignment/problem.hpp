#pragma once

#include "search/alignment/band.hpp"
#include "search/alignment/ground_window.hpp"
#include "search/alignment/work.hpp"

namespace corridor {

/// What every search for an alignment between some places works from. It is cheap to copy, as for
/// another bend cost or surcharged ground.
struct AlignmentProblem {
    Objective objective;
    LegRules rules;
    std::shared_ptr<const Band> band;
    std::shared_ptr<const GroundWindow> ground;

    BendCost bend_cost{};
    double cell_cost = 0; ///< what a route typically pays across a cell, which is above zero
    double length = 0;    ///< of the best route on the grid, in cells

    /// The limits let few alignments follow a route on the grid, so cells drawn by chance seldom
    /// serve.
    bool is_cramped = false;

    /// A copy on the ground of another window, as far as the raster and the corridor go.
    AlignmentProblem within(const Window& window) const;
    /// Widens the ground, if it does not hold all of a route.
    void make_room_for(const Path& route);
    /// The route's ends and bends, if it keeps every limit as it is; otherwise empty.
    Vertices as_alignment(const Path& route) const;
};

/// Prices legs for one thread, each with the least that a bend costs. A tiny charge for
/// each metre and each bend makes ties go to the shorter alignment of fewer bends.
class LegPricer {
  public:
    /// A `precise` one prices the ground as `Objective::leg` does, and not from floats and one
    /// scale.
    explicit LegPricer(const AlignmentProblem& problem, bool precise = false);

    const AlignmentProblem& problem() const { return m_problem; }

    /// Both cells are in the window. It may give infinity for anything above `most`.
    double price(Vertex from, Vertex to, double most = infinity);
    /// Whether a glance shows that a leg is barred, as most are on steep ground.
    bool rules_out(Cell from, Cell to) {
        const bool is_barred = m_refuses && m_refuses(from, to);
        m_work += is_barred ? work_of::term.over(work_of::cells_to_a_breach) : 0;
        return is_barred;
    }
    /// `price`, remembered, for legs that come up again and again.
    double cached_price(Vertex from, Vertex to);

    /// Whether a leg's price depends on its neighbours, so that the next three can be above zero.
    bool prices_turns() const { return m_prices_turns; }
    /// What a turn costs beyond the cheapest class.
    double class_price(Cell before, Cell at, Cell after);
    /// What arcs change in a leg's price; infinite if it cannot be built with them.
    double arc_price(const LegInPlace& leg, int stage_before, int stage);
    /// The class and the arcs together, for a leg and the turn at its end.
    double turn_price(const LegInPlace& leg, int stage_before, int stage);

    /// Of what can change in a portion: the legs inside it, and every turn.
    double total(const Portion& portion);
    double total(const Vertices& whole) { return total(Portion{whole}); }

    /// In the units of `work_of`.
    double work() const { return m_work; }
    void add_work(double work) { m_work += work; }

  private:
    struct Entry {
        Vertex from;
        Vertex to;
        double price = infinity;
    };

    const AlignmentProblem& m_problem;
    bool m_precise;
    bool m_prices_turns;
    std::function<bool(Cell, Cell)> m_refuses;
    double m_cell_size;
    double m_per_bend;
    double m_per_metre;
    std::vector<Entry> m_cache;
    double m_work = 0;
    double m_checked_at = 0;
};

} // namespace corridor
