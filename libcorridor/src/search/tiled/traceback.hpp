#pragma once

#include "search/tiled/wave.hpp"

#include <unordered_set>

namespace corridor {

/// Follows a wave's totals down to its source, solving again the tiles on the way.
class Traceback {
  public:
    /// Keeps up to `kept_tiles` solved, which pays when many ways are traced.
    explicit Traceback(const Wave& wave, std::size_t kept_tiles = 6)
        : m_wave(wave), m_capacity(kept_tiles) {}

    /// The least total that any tile gives the cell.
    double total_at(Cell cell);

    /// A cheapest way from `start`, whose total is final, to the source. Where ways tie it runs
    /// straight on, and it crosses free ground in the fewest steps.
    /// The result starts with `room` for that many cells.
    Path from(Cell start, std::size_t room = 0);

    /// All that decides how a way goes on.
    struct Position {
        Cell cell;
        double total = 0;
        std::size_t move = 0;
        std::size_t move_before = 0;

        friend bool operator==(const Position&, const Position&) = default;
    };

    /// Follows that way through about one tile, and appends its cells. Returns false at the source.
    bool go_on(Position& position, Path& path);

    /// Frees the tiles that it has kept.
    void forget_tiles() {
        m_solved.clear();
        m_oldest_first = {};
    }

    /// Set when a way crosses ground on which the totals do not fall.
    bool met_level_ground = false;

  private:
    class Plateau;

    const Tile& solved(Cell index);
    bool descend_in(Cell index, Position& position, Path& path);

    const Wave& m_wave;
    std::size_t m_capacity;
    Cell m_last_solved;
    std::unordered_map<std::uint64_t, std::unique_ptr<Tile>> m_solved;
    std::queue<std::uint64_t> m_oldest_first;
    std::unordered_set<std::uint64_t> m_ever_solved;
};

} // namespace corridor
