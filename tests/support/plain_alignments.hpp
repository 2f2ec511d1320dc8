#pragma once

#include "support/plain_legs.hpp"

namespace corridor::testing {

/// Every leg between two cells of a small draw, for searches that share no code with the library.
class PlainAlignments {
  public:
    explicit PlainAlignments(const Draw& draw);

    struct Best {
        double objective = infinity;
        bool touches_itself = false;
    };

    /// By Dijkstra's algorithm over pairs of cells, which lets an alignment touch itself.
    Best by_dijkstra() const;

    /// By trying every alignment that does not touch itself. It takes no via places.
    double by_brute_force() const;

  private:
    struct Leg {
        Cell to;
        double price = 0;
    };

    bool is_end(Cell cell, int passed) const;
    /// Infinite if there may be no such bend.
    double turn_price(Cell before, Cell at, Cell after, bool has_just_passed) const;
    void extend(Path& path, double total, double& least) const;

    const Draw& m_draw;
    Window m_cells;
    PlainLegs m_plain;

    std::vector<std::vector<Leg>> m_legs;
};

} // namespace corridor::testing
