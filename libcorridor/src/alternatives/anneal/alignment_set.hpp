#pragma once

#include "plane/capsule.hpp"
#include "search/alignment/leg_rules.hpp"

namespace corridor {

/// Alignments with their costs and overlaps, kept up to date as they change. Each pair of legs
/// gives one interval, so on a grid of one scale the overlap is exact.
class AlignmentSet {
  public:
    /// An alignment in another form, with the figures that follow.
    struct Change {
        std::size_t route = 0;
        Vertices vertices;
        double cost = 0;
        double length = 0;
        std::vector<double> own_near;   ///< its metres near each route
        std::vector<double> their_near; ///< each route's metres near it
    };

    AlignmentSet(Grid grid, double separation, const std::vector<Vertices>& routes,
                 const std::vector<double>& costs);

    std::size_t size() const { return m_routes.size(); }
    const Vertices& vertices(std::size_t route) const { return m_routes[route].vertices; }
    double cost(std::size_t route) const { return m_routes[route].cost; }
    double total_cost() const;

    double overlap(std::size_t a, std::size_t b) const {
        return std::max(m_routes[a].own_near[b] / m_routes[a].length,
                        m_routes[b].own_near[a] / m_routes[b].length);
    }

    /// The overlap with another route, if the change were made.
    double overlap(const Change& change, std::size_t other) const {
        return std::max(change.own_near[other] / change.length,
                        change.their_near[other] / m_routes[other].length);
    }

    /// Measures only the legs that differ.
    Change consider(std::size_t route, Vertices vertices, double cost);

    /// Makes the change, and turns it into the one that undoes it.
    void apply(Change& change);

    /// As `LegPricer` counts it.
    double work() const { return m_work; }

  private:
    struct Leg {
        Cell from;
        Cell to;
        Window bounds;
    };

    using Legs = std::vector<Leg>;

    void gather(std::span<const Vertex> line, const Window& area, Legs& legs);
    double metres_near(const Legs& measured, const Legs& others);
    double metres_of(const Legs& legs) const;

    Grid m_grid;
    double m_separation;
    Cell m_reach;
    std::vector<Change> m_routes;
    double m_work = 0;

    std::array<Legs, 2> m_changed;   // before and after
    std::array<Legs, 2> m_adjoining; // those, and the route's other legs near them
    Legs m_theirs;
    std::vector<Interval> m_covered;
};

} // namespace corridor
