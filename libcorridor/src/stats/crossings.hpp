#pragma once

#include "grid/grid.hpp"
#include "route/crossing_line.hpp"
#include "route/ground_profile.hpp"
#include "route/layout.hpp"

#include <optional>
#include <unordered_map>

namespace corridor {

/// Its rule and its label, for messages.
std::string name_of(const CrossingLine& line);

/// One crossing that a route pays for.
struct PricedCrossing {
    const CrossingLine* line = nullptr;
    Point place;
    double chainage = 0;
    double length = 0; ///< for which the route follows the line
    double angle = 0;
    double cost = 0;
    double cost_of_leaving = 0; ///< the part of that which is paid where the line is left
};

/// The line whose limit a route misses by most, and the route's own figure there.
struct Shortfall {
    const CrossingLine* line = nullptr;
    Extreme figure;
};

struct CrossingAccount {
    std::vector<PricedCrossing> crossings; ///< by chainage
    std::optional<Shortfall> angle;        ///< degrees
    std::optional<Shortfall> approach;     ///< metres to the nearest bend

    double cost() const;
    std::optional<double> smallest_angle() const;
};

/// Finds where routes cross lines, with none of the searches' code. Thread-safe.
class CrossingCheck {
  public:
    CrossingCheck(std::vector<CrossingLine> lines, Grid grid);

    const std::vector<CrossingLine>& lines() const { return m_lines; }
    CrossingAccount account_of(const Line& route, const Layout& layout, const Joins& joins) const;
    /// The lines whose approach a place is within, with the metres to them; some more than once.
    std::vector<std::pair<const CrossingLine*, double>> lines_within_approach(Point place) const;

  private:
    using Edge = std::pair<std::uint32_t, std::uint32_t>; // a line, and the vertex that it ends at

    std::vector<Edge> edges_near(Point from, Point to) const;

    std::vector<CrossingLine> m_lines;
    Grid m_grid;
    double m_longest_approach = 0;
    std::unordered_map<std::uint64_t, std::vector<Edge>> m_edges; // by square of cells
};

} // namespace corridor
