#pragma once

#include "grid/grid.hpp"
#include "plane/capsule.hpp"
#include "route/anchors.hpp"
#include "route/leg.hpp"

#include <optional>

namespace corridor {

/// The circular arc that takes the place of a bend, tangent to both its legs.
class Arc {
  public:
    /// None, as at an end.
    Arc() = default;
    Arc(Point before, Point at, Point after, double radius, const Grid& grid);
    Arc(Cell before, Cell at, Cell after, double radius, const Grid& grid, const Anchors& anchors)
        : Arc(anchors.place_of(before), anchors.place_of(at), anchors.place_of(after), radius,
              grid) {}

    /// The shares of the leg in and of the leg out that it takes. They are zero where the route
    /// runs straight on, and infinite where there can be no arc.
    double share_in() const { return m_share_in; }
    double share_out() const { return m_share_out; }
    /// From the bend to either end of the arc, in metres.
    double tangent() const { return m_tangent; }

    /// Radians.
    double angle() const { return std::atan2(m_sine, m_cosine); }
    /// It is a little over the one that was asked for where the scale changes.
    double radius() const { return m_tangent * (1 + m_cosine) / m_sine; }

    /// Its ends, and vertices less than 5 degrees apart between them; empty if there is no arc.
    Line line() const;
    /// Its ends and the vertices of so many equal chords. There is an arc.
    Line line(int chords) const;
    /// The place so many radians from its start, and a metre's step onward from there.
    std::pair<Point, Point> at(double turn) const;
    Point first() const;
    Point last() const;

  private:
    Point m_at;
    Point m_in; // a metre along each leg, in pixels
    Point m_out;
    double m_sine = 0;
    double m_cosine = 1;
    double m_tangent = 0;
    double m_share_in = 0;
    double m_share_out = 0;
};

/// A leg of an alignment, with the vertices before and after it unless the route ends there.
struct LegInPlace {
    std::optional<Cell> earlier;
    Cell from;
    Cell to;
    std::optional<Cell> later;
};

inline LegInPlace leg_of(std::span<const Cell> path, std::size_t to) {
    return {to > 1 ? std::optional(path[to - 2]) : std::nullopt, path[to - 1], path[to],
            to + 1 < path.size() ? std::optional(path[to + 1]) : std::nullopt};
}

/// What is built of a leg: the straight that its two arcs leave, and then the second of them. At
/// a radius of zero, that is the leg itself.
class BuiltLeg {
  public:
    BuiltLeg(const LegInPlace& leg, double radius, const Grid& grid, const Anchors& anchors);

    /// Whether both arcs have room, with a short straight between them.
    bool fits() const { return m_fits; }
    /// The shares of the leg at which the straight begins and ends.
    Interval straight() const { return {m_first.share_out(), 1 - m_second.share_in()}; }
    const Arc& first_arc() const { return m_first; }
    const Arc& second_arc() const { return m_second; }

    /// The straight and then the chords. It fits.
    std::vector<Leg> pieces() const;

  private:
    Leg m_leg;
    Arc m_first;
    Arc m_second;
    bool m_fits = true;
};

} // namespace corridor
