#pragma once

#include "base/random.hpp"
#include "grid/region.hpp"
#include "plane/capsule.hpp"
#include "plane/shape.hpp"
#include "route/pinch.hpp"

#include <cstdint>
#include <vector>

namespace corridor {

/// How badly a set of routes breaks a `PinchRule`, kept up to date as they change. Without a
/// radius it measures nothing.
///
/// The ground near the first route is cut into strips across it, and each strip into plots, a bit
/// each. A plot is pinched if every route comes within a little more than the radius of one of its
/// corners. That misses no disc, and asks for about 4% more room than the rule does.
class PinchGauge {
  public:
    /// `weight` is at first the penalty for routes that are pinched from end to end.
    PinchGauge(const PinchRule& rule, Grid grid, const std::vector<Line>& lines, double weight = 1);

    bool is_idle() const { return m_strips.empty(); }
    std::size_t pinched_strips() const { return m_pinched; }
    double penalty() const { return m_penalty; }

    struct Change {
        std::size_t route = 0;
        Line line{};
        std::vector<std::pair<std::size_t, std::uint64_t>> reached{}; ///< by strip, in order
        double rise = 0;                                              ///< in the penalty
    };

    /// Measures only near the vertices that differ.
    Change consider(std::size_t route, Line line) const;
    /// Makes the change, and turns it into the one that undoes it.
    void apply(Change& change);

    /// Raises the weights of the pinched strips and lowers the others, so that each comes to be
    /// pinched for a share of the time.
    void adapt(double pace, double time_pinched);

    /// The middle of one of the pinched strips, of which there are some.
    Point draw_pinched(Random& random) const;

    struct Avoidance {
        Region cells;
        double weight = 0; ///< the greatest of the strips concerned
    };

    /// The cells of a window that a route must keep off, to be clear of the discs that touch all
    /// the others. `part` is of their width, from 0 on one side to 1 on the other.
    Avoidance avoidance(std::size_t route, const Window& window, Interval part = {0, 1}) const;

    /// Mostly the whole width. Where two routes each give way a little, the set costs less.
    static Interval draw_part(Random& random);

    /// Metres from a disc's centre within which no cell's centre should be used.
    static double clearance(double radius, const Grid& grid);

  private:
    /// The ground between a row of 64 corners and the next strip's.
    struct Strip {
        Point first; ///< corner, in pixel coordinates
        Point step;
        std::uint64_t watched = 0; ///< the plots that are not exempt
        std::uint64_t pinched = 0;
        double weight = 0;

        Point corner(double index) const { return first + step * index; }
    };

    void lay_strips(const Line& first);
    std::uint64_t corners_near(const Strip& strip, Point from, Point to) const;
    /// The watched plots that every route but one touches.
    std::uint64_t touched_by_others(std::size_t strip, std::size_t route) const;
    double penalty_of(const Strip& strip, std::uint64_t pinched) const;
    void sum_up();

    Grid m_grid;
    double m_radius;
    double m_first_weight;
    std::vector<Strip> m_strips;
    std::vector<Box> m_reaches; // from where a route can touch each strip's corners
    std::vector<Box> m_bundles; // the same for several strips together
    std::vector<Line> m_lines;
    std::vector<std::vector<std::uint64_t>> m_reached; // corners, by route and strip
    std::size_t m_pinched = 0;
    double m_penalty = 0;
};

} // namespace corridor
