#pragma once

#include "search/wave.hpp"

namespace corridor {

/// Follows a wave's totals down to its source, solving again the tiles on the way.
class Traceback {
  public:
    explicit Traceback(const Wave& wave) : m_wave(wave) {}

    /// The least total that any tile gives the cell.
    double total_at(Cell cell);

    /// A cheapest way from `start`, whose total is final, to the source. Where ways tie it runs
    /// straight on, and it crosses free ground in the fewest steps.
    Path from(Cell start);

  private:
    struct Solved {
        Cell index{-1, -1};
        std::size_t used = 0;
        std::unique_ptr<Tile> tile;
    };
    struct Position {
        Cell cell;
        double total = 0;
        std::size_t move = 0;
    };
    class Plateau;

    const Tile& solved(Cell index);
    bool descend_in(Cell index, Position& position, Path& path);

    const Wave& m_wave;
    std::array<Solved, 8> m_cache;
    std::size_t m_clock = 0;
};

} // namespace corridor
