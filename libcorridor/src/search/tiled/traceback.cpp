#include "search/tiled/traceback.hpp"

#include <bit>
#include <deque>
#include <stdexcept>
#include <utility>

namespace corridor {
namespace {

/// The totals of ways that tie differ by about this share, through rounding.
constexpr double rounding = 1e-14;

} // namespace

/// A breadth-first search across cells of one total, to one that can step down from it.
class Traceback::Plateau {
  public:
    Plateau(Traceback& traceback, double total)
        : m_traceback(traceback), m_tiling(traceback.m_wave.tiling()), m_total(total),
          m_moves(traceback.m_wave.moves()) {}

    /// Appends the cells after `start`.
    void cross(Cell start, Path& path) {
        std::deque<Cell> open{start};
        arrival(start) = 0;
        while (!open.empty()) {
            const Cell cell = open.front();
            open.pop_front();
            std::uint64_t ways = 0;
            for_each_cell(m_tiling.holding(Window::of(cell)), [&](Cell index) {
                ways |= ways_in(index)[m_tiling.cells(index).offset(cell)];
            });
            if ((ways & way_down) != 0 || (m_total == 0 && m_traceback.m_wave.is_seed(cell))) {
                const auto first = std::ssize(path);
                for (Cell at = cell; at != start; at = at + m_moves[arrival(at)]) {
                    path.push_back(at);
                }
                std::reverse(path.begin() + first, path.end());
                return;
            }
            for (; ways != 0; ways &= ways - 1) {
                const int move = std::countr_zero(ways);
                if (std::uint8_t& by = arrival(cell - m_moves[move]); by == unseen) {
                    by = static_cast<std::uint8_t>(move);
                    open.push_back(cell - m_moves[move]);
                }
            }
        }
        throw std::logic_error("the search's totals do not lead back to its source");
    }

  private:
    static constexpr std::uint64_t way_down = std::uint64_t{1} << 32U;
    static constexpr std::uint8_t unseen = 255;

    /// For each cell, a bit for each move by which its total arrives from the same total.
    const std::uint64_t* ways_in(Cell index) {
        Page& page = m_ways[key_of(index)];
        if (!page) {
            page = allocate_page(tile_cells * sizeof(std::uint64_t));
            auto* ways = static_cast<std::uint64_t*>(page.get());
            const Tile& tile = m_traceback.solved(index);
            for_each_cell(tile_window, [&](Cell cell) {
                *ways++ = tile.total(cell) <= m_total ? ways_to(tile, cell) : 0;
            });
        }
        return static_cast<const std::uint64_t*>(page.get());
    }

    std::uint64_t ways_to(const Tile& tile, Cell cell) const {
        std::uint64_t ways = 0;
        for (std::size_t move = 0; move < m_moves.size() && tile.total(cell) == m_total; ++move) {
            const Cell from = cell - m_moves[move];
            if (tile_window.contains(from) && tile.arrive(cell, move) <= m_total) {
                ways |= tile.total(from) < m_total ? way_down : std::uint64_t{1} << move;
            }
        }
        return tile.total(cell) < m_total ? way_down : ways;
    }

    std::uint8_t& arrival(Cell cell) {
        const Cell index = m_tiling.owner(cell);
        auto& arrivals = m_arrivals.try_emplace(key_of(index), tile_cells, unseen).first->second;
        return arrivals[m_tiling.cells(index).offset(cell)];
    }

    Traceback& m_traceback;
    const Tiling& m_tiling;
    double m_total;
    std::span<const Cell> m_moves;
    std::unordered_map<std::uint64_t, Page> m_ways;
    std::unordered_map<std::uint64_t, std::vector<std::uint8_t>> m_arrivals;
};

const Tile& Traceback::solved(Cell index) {
    std::unique_ptr<Tile>& tile = m_solved[key_of(index)];
    if (!tile) {
        // A route that winds back through its tiles earns a larger store.
        constexpr std::size_t most_earned = 600;
        if (!m_ever_solved.insert(key_of(index)).second && m_capacity < most_earned) {
            ++m_capacity;
        }
        m_oldest_first.push(key_of(index));
        if (m_solved.size() > m_capacity) {
            tile = std::move(m_solved.extract(m_oldest_first.front()).mapped());
            m_oldest_first.pop();
        } else {
            tile = m_wave.new_tile();
        }
        m_wave.foresee(*tile, index + (index - std::exchange(m_last_solved, index)));
        m_wave.solve(*tile, index);
    }
    return *tile;
}

double Traceback::total_at(Cell cell) {
    const Tiling& tiling = m_wave.tiling();
    double least = infinity;
    for_each_cell(tiling.holding(Window::of(cell)), [&](Cell index) {
        least = std::min(least, solved(index).total(cell - tiling.origin(index)));
    });
    return least;
}

/// Steps to ever lower totals for as long as this tile offers one. Returns whether it moved.
bool Traceback::descend_in(Cell index, Position& position, Path& path) {
    const Tile& tile = solved(index);
    const Cell origin = m_wave.tiling().origin(index);
    const auto moves = tile.moves();
    Cell cell = position.cell - origin;
    position.total = std::min(position.total, tile.total(cell));
    const auto leads_down = [&](std::size_t move, double allowed) {
        const Cell from = cell - moves[move];
        return tile_window.contains(from) && tile.total(from) < position.total &&
               tile.arrive(cell, move) <= allowed;
    };
    const std::size_t before = path.size();
    while (true) {
        if (!leads_down(position.move, position.total * (1 + rounding))) {
            if (path.size() > before && !tile_window.contains(cell - moves[position.move])) {
                break; // the next tile may let it run straight on
            }
            // A staircase alternates between two moves, so the one before is the best guess.
            std::size_t move = position.move_before;
            for (std::size_t next = 0; move < moves.size() && !leads_down(move, position.total);) {
                move = next++;
            }
            if (move == moves.size()) {
                break;
            }
            position.move_before = std::exchange(position.move, move);
        }
        cell = cell - moves[position.move];
        position.total = tile.total(cell);
        path.push_back(cell + origin);
    }
    position.cell = cell + origin;
    return path.size() > before;
}

bool Traceback::go_on(Position& position, Path& path) {
    if (position.total == 0 && m_wave.is_seed(position.cell)) {
        return false;
    }
    const Tiling& tiling = m_wave.tiling();
    const Window holders = tiling.holding(Window::of(position.cell));
    const Cell ahead = position.cell - m_wave.moves()[position.move];
    const Cell likeliest = tiling.owner({std::max(std::min(ahead.x, position.cell.x), 0),
                                         std::max(std::min(ahead.y, position.cell.y), 0)});
    bool moved = holders.contains(likeliest) && descend_in(likeliest, position, path);
    for_each_cell(holders, [&](Cell index) { moved = moved || descend_in(index, position, path); });
    if (!moved) {
        met_level_ground = true;
        Plateau(*this, position.total).cross(position.cell, path);
        position.cell = path.back();
    }
    return true;
}

Path Traceback::from(Cell start, std::size_t room) {
    Path path;
    path.reserve(room);
    prefer_huge_pages(path.data(), room * sizeof(Cell));
    path.push_back(start);
    for (Position position{start, total_at(start)}; go_on(position, path);) {
    }
    return path;
}

} // namespace corridor
