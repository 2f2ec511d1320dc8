#pragma once

#include "route/pinch.hpp"

namespace corridor {

/// Ground that a route may run on only so far. It is held as small squares, which cover a little
/// more.
class Zone {
  public:
    /// Within `distance` metres of a line. A route may have `share` of its length there, or of the
    /// line's if that is less.
    static Zone near(const Line& line, double distance, double share, const Grid& grid);
    /// Where a route would share a pinch point with all of some lines.
    static Zone pinched(std::span<const Line> lines, const PinchRule& rule, const Grid& grid);

    bool contains(Point place) const {
        const Cell square = square_of(place);
        return m_squares.contains(square) && m_inside[m_squares.offset(square)];
    }
    /// Metres between the places at which a route is looked up.
    double sampling() const { return m_sampling; }
    /// The metres that a route of some length may have in it.
    double allowance(double length) const { return m_share * std::min(length, m_length); }
    void tighten(double by) { m_share -= by; }

  private:
    /// With room for what lies within `reach` metres of a line.
    Zone(const Line& line, double reach, double radius, const Grid& grid);

    Cell square_of(Point place) const { return cell_at({place.x / m_side.x, place.y / m_side.y}); }
    Point middle_of(Cell square) const {
        return {(square.x + 0.5) * m_side.x, (square.y + 0.5) * m_side.y};
    }
    void add_disc(Point centre, double radius, const Grid& grid);
    void add_line(const Line& line, double radius, const Grid& grid);

    double m_metres; // the side of a square
    Point m_side;    // in pixels
    Window m_squares;
    std::vector<bool> m_inside;
    double m_sampling;
    double m_share = 0;
    double m_length = 0;
};

} // namespace corridor
