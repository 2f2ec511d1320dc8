#pragma once

#include "search/tiled/traceback.hpp"

#include <functional>
#include <optional>
#include <unordered_map>

namespace corridor {

/// The ways that a `Traceback` gives from many cells. They soon merge, so what they share is traced
/// and measured only once.
class WayTree {
  public:
    WayTree(const Wave& wave, std::size_t kept_tiles) : m_traceback(wave, kept_tiles) {}

    /// Makes the way from `start` to the source the present one, and returns it.
    Path trace(Cell start);

    /// The sum over the present way's steps. Each `measure` must always come with the same
    /// `of_step`.
    double sum(std::size_t measure, const std::function<double(Cell from, Cell to)>& of_step);

    void forget_tiles() { m_traceback.forget_tiles(); }

  private:
    /// Some cells of a way, the last of which begins the next piece.
    struct Piece {
        Path cells;
        Piece* next = nullptr;
        std::vector<std::optional<double>> sums; ///< from here to the source, by measure
    };
    struct Hash {
        std::size_t operator()(const Traceback::Position& position) const {
            return key_of(position.cell) * 31 + position.move;
        }
    };

    Traceback m_traceback;
    std::unordered_map<Traceback::Position, Piece, Hash> m_pieces;
    std::size_t m_cells = 0;
    Piece* m_first = nullptr;
};

} // namespace corridor
