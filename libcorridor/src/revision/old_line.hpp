#pragma once

#include "plane/capsule.hpp"
#include "route/chainage.hpp"
#include "route/route.hpp"

namespace corridor {

/// A route that is being revised: where it can be cut, and how new parts are joined to the rest.
class OldLine {
  public:
    /// New vertices for the line between two chainages.
    struct Splice {
        Interval span;
        Line line{};
    };

    /// `is_in_legs` unless the new parts will be steps.
    OldLine(Route route, const Design& design, bool is_in_legs, const Grid& grid);

    const Route& route() const { return m_route; }
    const Chainage& chainage() const { return m_chainage; }
    double length() const { return m_chainage.length(); }
    /// The metres that a bend needs between itself and a cut.
    double room() const { return m_room; }

    /// The least span that holds `wanted`, and whose ends are places at which it can be cut.
    Interval cut(Interval wanted) const;
    /// Its ends and intersection points between two such places.
    Line polygon(Interval span) const;
    /// The direction in which it runs on from a chainage, or else arrives at it.
    double bearing_at(double chainage, bool is_onward) const;
    /// Whether its corners round a chainage are closer than a search draws them, as on a freehand
    /// curve.
    bool is_finely_drawn_at(double chainage) const;

    /// Its vertex at a point, to a millimetre.
    std::optional<std::size_t> vertex_at(Point place) const;

    /// The route with some parts replaced, which are in order. What it keeps is kept to the bit.
    /// An end that `keeps_end` does not name is that of the splice.
    Route with(std::span<const Splice> splices, std::array<bool, 2> keeps_end) const;

  private:
    double cut_towards(double chainage, bool is_onward) const;

    Route m_route;
    Grid m_grid;
    Line m_pins;
    bool m_is_in_legs;
    bool m_cuts_at_bends;
    double m_min_leg;
    double m_room;
    Chainage m_chainage;
    StripTree m_tree;
    std::vector<Bend> m_bends;
    Line m_straight_vertices; // at which it does not bend
};

} // namespace corridor
