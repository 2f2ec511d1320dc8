#pragma once

#include "support/draw.hpp"

namespace corridor::testing {

/// What a straight leg costs under a draw's options, written from corridor(7) alone.
class PlainLegs {
  public:
    explicit PlainLegs(const Draw& draw);

    /// Infinite if it is barred.
    double price(Cell from, Cell move) const;

    bool may_stand_in(Cell cell) const;
    /// What a bend costs; infinite if it is too sharp.
    double turn_price(Cell cell, Cell before, Cell after) const;
    /// Whether a bend at the start of a leg would be too near to one of its crossings.
    bool crosses_near(Cell from, Cell move) const;

  private:
    template <typename Visit> void for_each_crossing(Cell from, Cell move, Visit visit) const;
    double height(Point place) const;
    double by_grade_table(Point a, Point b) const;
    double grade_cost(Cell from, Cell move) const;
    bool is_clear(Cell from, Cell move) const;

    const Draw& m_draw;
    const Design& m_design;
    const Grid& m_grid;
    Landscape m_ground;
};

/// How many stops after the start have been passed once a leg is run, the end not counted.
int places_passed(const Draw& draw, int before, Point from, Point to);

} // namespace corridor::testing
