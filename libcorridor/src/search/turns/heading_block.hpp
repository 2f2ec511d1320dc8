#pragma once

#include "plane/cell.hpp"

#include <array>
#include <cstdint>
#include <span>
#include <vector>

namespace corridor {

/// A cost in whole units, rounded down. Any two can be added.
using Units = std::int32_t;
inline constexpr Units barred_units = (1 << 30) - 1;
/// No step, leg or turn counts for more.
inline constexpr Units most_units = 1 << 27;

/// Never more than the cost, whatever the rounding of `per_unit` and of the product.
inline Units units_of(double cost, double per_unit) {
    return static_cast<Units>(cost < infinity
                                  ? std::min<double>(cost * (per_unit * (1 - 1e-14)), most_units)
                                  : barred_units);
}

/// How a route may leave a cell by one move, after a turn.
struct Launch {
    int steps = 1; ///< it runs straight on for so many
    /// The moves that may come before it, and what the turn from each costs.
    std::vector<std::pair<std::size_t, Units>> turns;
};

/// A working copy of a square of cells and of the margin round it, with a layer for each move.
/// Cells count from the square's corner.
class HeadingBlock {
  public:
    /// `side` is a multiple of 16.
    HeadingBlock(std::span<const Cell> moves, int side, int margin)
        : m_moves(moves), m_side(side), m_cells{-margin, -margin, side + margin, side + margin},
          m_totals(moves.size() * m_cells.size()), m_weights(m_totals.size()),
          m_legs(moves.size() * side * side), m_stale(moves.size() * m_cells.height()) {}

    std::span<const Cell> moves() const { return m_moves; }
    int side() const { return m_side; }
    const Window& cells() const { return m_cells; }

    /// What is left to pay from a cell that was entered by a move.
    Units* totals(std::size_t move, Cell cell) { return &m_totals[place(move, cell)]; }
    /// Of the step that leaves a cell by a move.
    Units* weights(std::size_t move, Cell cell) { return &m_weights[place(move, cell)]; }
    /// Of the launch from a row of the square.
    Units* legs(std::size_t move, int y) { return &m_legs[(move * m_side + y) * m_side]; }
    /// Whether a row's totals have still to be passed on.
    char& stale(std::size_t move, int y) {
        return m_stale[move * m_cells.height() + y - m_cells.top];
    }

    /// Bars every total and step.
    void clear();
    /// Sets `count` weights in a row.
    void set_weights(std::size_t move, Cell first, const double* costs, int count, double unit);
    /// Lowers the square's totals until no step or launch, one for each move, improves any.
    void settle(std::span<const Launch> launches);

    /// Lowers a copy of the square, layer after layer, to it. Returns the least total that was
    /// lowered within the margin of each square round it, row by row, and in the middle anywhere.
    std::array<Units, 9> lower(Units* stored);

  private:
    std::size_t place(std::size_t move, Cell cell) const {
        return move * m_cells.size() + m_cells.offset(cell);
    }

    std::span<const Cell> m_moves;
    int m_side;
    Window m_cells;
    std::vector<Units> m_totals;
    std::vector<Units> m_weights;
    std::vector<Units> m_legs;
    std::vector<char> m_stale;
};

} // namespace corridor
