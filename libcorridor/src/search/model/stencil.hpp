#pragma once

#include "grid/grid.hpp"
#include "plane/cell.hpp"

#include <span>

namespace corridor {

/// A place on the move, between the centres of two neighbouring cells.
struct HeightSample {
    Cell under;
    Cell other;
    double other_share = 0;

    /// As `interpolate` gives it: a void beside the place is left out.
    double height(double at_under, double at_other) const {
        return at_other < infinity ? at_under * (1 - other_share) + at_other * other_share
                                   : at_under;
    }
};

/// A move's height is read where it starts, and then once for each column or row that it spans.
inline int sample_count(Cell move) { return std::max(std::abs(move.x), std::abs(move.y)); }
/// Goes through a move's samples, from its start.
class HeightSamples {
  public:
    explicit HeightSamples(Cell move)
        : m_count(std::max(sample_count(move), 1)), m_is_steep(std::abs(move.y) > std::abs(move.x)),
          m_onward(m_is_steep ? Cell{0, move.y / m_count} : Cell{move.x / m_count, 0}),
          m_drift(m_is_steep ? move.x : move.y), m_per_unit(1.0 / m_count) {}

    HeightSample next() {
        const Cell across = m_is_steep ? Cell{1, 0} : Cell{0, 1};
        m_under = m_under + m_onward;
        m_aside += m_drift;
        const int over =
            static_cast<int>(2 * m_aside >= m_count) - static_cast<int>(2 * m_aside < -m_count);
        m_aside -= over * m_count;
        m_under = m_under + Cell{across.x * over, across.y * over};
        const int side = static_cast<int>(m_aside > 0) - static_cast<int>(m_aside < 0);
        return {m_under, m_under + Cell{across.x * side, across.y * side},
                std::abs(m_aside) * m_per_unit};
    }

  private:
    int m_count;
    bool m_is_steep;
    Cell m_onward;
    int m_drift;
    double m_per_unit;
    Cell m_under;
    int m_aside = 0; // from that cell's centre, in cells over the count
};

/// The cells that matter to a straight move, as offsets from the cell that it starts in.
struct Stencil {
    struct Share {
        Cell cell;
        double share = 0;
    };

    explicit Stencil(Cell offset);

    Cell move;
    std::vector<Share> pieces;                  ///< in order
    std::vector<std::pair<Cell, Cell>> corners; ///< the cells beside each corner passed
    std::vector<HeightSample> samples;
};

/// The steps to a cell's 4, 8, 16 or 32 neighbours, shortest first. Move `m ^ 1` undoes move `m`.
std::span<const Cell> moves_for(int neighbours);

/// The most columns or rows that one of those moves spans.
constexpr int reach_for(int neighbours) { return neighbours <= 8 ? 1 : neighbours / 16 + 1; }

} // namespace corridor
