#include "route/arc.hpp"

#include "plane/walk.hpp"

namespace corridor {
namespace {

// Slighter or shorter arcs, and shorter straights, could not be told apart in a written line.
constexpr double least_sine = 0.25 * radians_a_degree;
constexpr double shortest_piece = 0.01;     // in cells
constexpr double shortest_straight = 0.005; // of the radius

} // namespace

Arc::Arc(Point before, Point at, Point after, double radius, const Grid& grid) : m_at(at) {
    const int row = index_of(at.y);
    const CellScale& scale = grid.scale(row);
    const Point in = scale.metres(at - before);
    const Point out = scale.metres(after - at);
    const double length_in = norm(in);
    const double length_out = norm(out);
    m_cosine = dot(in, out) / (length_in * length_out);
    if (cross(at - before, after - at) == 0 && m_cosine > 0) {
        return;
    }
    m_sine = std::abs(cross(in, out)) / (length_in * length_out);
    m_in = (at - before) * (1 / length_in);
    m_out = (after - at) * (1 / length_out);
    m_tangent = m_sine >= least_sine ? std::max(radius * m_sine / (1 + m_cosine),
                                                shortest_piece / std::min(norm(m_in), norm(m_out)))
                                     : infinity;
    if (!grid.has_one_scale()) { // so that it is wide enough in each of its rows
        const int rows = index_of(std::min(scale.reach(m_tangent).y, 1e7)) + 1;
        m_tangent *= 1 + 3 * std::max(grid.change_of_scale(row, row - rows),
                                      grid.change_of_scale(row, row + rows));
    }
    m_share_in = m_tangent / length_in;
    m_share_out = m_tangent / length_out;
}

Line Arc::line() const {
    if (m_tangent == 0) {
        return {};
    }
    constexpr double widest_chord = 4.999 * radians_a_degree;
    return line(std::max(index_of(angle() / widest_chord) + 1, 2));
}

std::pair<Point, Point> Arc::at(double turn) const {
    const Point inward = (m_out - m_in * m_cosine) * (1 / m_sine);
    const Point way{std::cos(turn), std::sin(turn)};
    return {m_at - m_in * m_tangent + (m_in * way.y + inward * (1 - way.x)) * radius(),
            m_in * way.x + inward * way.y};
}

Line Arc::line(int chords) const {
    const double angle = this->angle();
    const double radius = this->radius();
    const Point inward = (m_out - m_in * m_cosine) * (1 / m_sine);
    const Point first = m_at - m_in * m_tangent;
    const Point step{std::cos(angle / chords), std::sin(angle / chords)};
    Line line;
    line.reserve(static_cast<std::size_t>(chords) + 1);
    for (Point turned{1, 0}; std::ssize(line) < chords;
         turned = {turned.x * step.x - turned.y * step.y, turned.x * step.y + turned.y * step.x}) {
        // Snapped as it will be when it is read back.
        line.push_back(snap_pixel(first + (m_in * turned.y + inward * (1 - turned.x)) * radius));
    }
    line.push_back(last());
    return line;
}

Point Arc::first() const { return snap_pixel(m_at - m_in * m_tangent); }
Point Arc::last() const { return snap_pixel(m_at + m_out * m_tangent); }

BuiltLeg::BuiltLeg(const LegInPlace& leg, double radius, const Grid& grid, const Anchors& anchors)
    : m_leg{anchors.place_of(leg.from), anchors.place_of(leg.to), leg.earlier.has_value(),
            leg.later.has_value()} {
    if (radius == 0) {
        return;
    }
    if (leg.earlier) {
        m_first = Arc(*leg.earlier, leg.from, leg.to, radius, grid, anchors);
    }
    if (leg.later) {
        m_second = Arc(leg.from, leg.to, *leg.later, radius, grid, anchors);
    }
    const Point along = m_leg.to - m_leg.from;
    const double left = straight().high - straight().low;
    m_fits = left * norm(along) >= shortest_piece &&
             (left == 1 || left * grid.scale(leg.to.y).length(along) >= shortest_straight * radius);
}

std::vector<Leg> BuiltLeg::pieces() const {
    const Line arc = m_second.line();

    std::vector<Leg> pieces;
    pieces.reserve(arc.size() + 1);
    pieces.push_back({m_first.tangent() > 0 ? m_first.last() : m_leg.from,
                      arc.empty() ? m_leg.to : arc.front(), m_leg.bends_before, m_leg.bends_after});
    for (std::size_t at = 1; at < arc.size(); ++at) {
        pieces.push_back({arc[at - 1], arc[at], true, true, true});
    }
    return pieces;
}

} // namespace corridor
