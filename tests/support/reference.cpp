#include "support/reference.hpp"

#include <numeric>
#include <queue>
#include <set>

namespace corridor::testing {
namespace {

Grid random_grid(Random& random, int longest_side) {
    const auto side = [&] {
        constexpr std::array awkward{1, 2, 31, 32, 33, 62, 63, 64};
        return std::min(longest_side, random.chance(0.35) ? awkward.at(random.below(awkward.size()))
                                                          : 1 + random.below(longest_side));
    };
    const int columns = side();
    const int rows = side();
    switch (random.below(6)) {
    case 0:
        return {columns, rows, {0, 10, 0, 0, 0, -30}};
    case 1:
        return {columns, rows, {0, 10, 4, 0, 1, -12}};
    case 2: {
        std::vector<CellScale> scales;
        scales.reserve(rows);
        for (int row = 0; row < rows; ++row) {
            scales.push_back({{20 + 0.05 * row, 0}, {0, -30 - 0.001 * row}});
        }
        return {columns, rows, {0, 1, 0, 0, 0, -1}, "", scales};
    }
    default:
        return {columns, rows, {0, 30, 0, 0, 0, -30}};
    }
}

/// Walls that leave one winding lane, a cell wide, from the edge to the middle.
bool on_spiral(Cell cell, const Grid& grid) {
    const int ring =
        std::min({cell.x, cell.y, grid.columns() - 1 - cell.x, grid.rows() - 1 - cell.y});
    return (ring % 2 == 1) != (cell.x == ring && cell.y == ring + 1);
}

} // namespace

Cell Landscape::random_open_cell(Random& random) const {
    while (true) {
        if (const Cell cell{random.below(grid.columns()), random.below(grid.rows())};
            at(cell) < infinity) {
            return cell;
        }
    }
}

Region Landscape::random_square(Random& random, int reach) const {
    Region::Builder cells;
    for_each_cell(Window::of(random_open_cell(random)).grown({reach, reach}).clipped(grid.window()),
                  [&](Cell cell) { cells.add(cell); });
    return cells.build();
}

Landscape random_landscape(Random& random, int longest_side) {
    Landscape land{random_grid(random, longest_side), {}};
    const int values = random.below(4);
    const int walls = random.below(6);
    const double zeros = random.chance(0.35) ? random.share() : 0;
    const double barriers = walls < 3 ? random.between(0, 0.4) : 0;
    for_each_cell(land.grid.window(), [&](Cell cell) {
        const std::array kinds{1.0, random.between(1, 10), std::pow(10, random.between(-6, 9)),
                               1.0 + (cell.x / 9 + cell.y / 7) % 3};
        // Lanes that double back at every cell need more sweeps than a tile is allowed.
        const bool comb = cell.y % 4 == 3
                              ? cell.x != (cell.y % 8 == 3 ? land.grid.columns() - 1 : 0)
                              : cell.x % 2 == 1 && cell.y % 4 != (cell.x % 4 == 1 ? 2 : 0);
        const bool barred = random.chance(barriers) || (walls == 3 && on_spiral(cell, land.grid)) ||
                            (walls == 4 && comb);
        land.costs.push_back(barred ? infinity : kinds.at(values) * (random.chance(zeros) ? 0 : 1));
    });
    land.costs.front() = 1;
    return land;
}

std::vector<Cell> reference_moves(int neighbours) {
    const int reach = neighbours == 32 ? 3 : 1 + neighbours / 16;
    std::vector<Cell> moves;
    for_each_cell(Window::of({}).grown({reach, reach}), [&](Cell move) {
        if (std::gcd(move.x, move.y) == 1 && (neighbours > 4 || move.x * move.y == 0)) {
            moves.push_back(move);
        }
    });
    return moves;
}

double reference_step(const Landscape& land, const Pricing& pricing, Cell from, Cell move) {
    const int slices = 2 * std::max(std::abs(move.x), 1) * std::max(std::abs(move.y), 1);
    const Point along{static_cast<double>(move.x), static_cast<double>(move.y)};
    double cost = land.at(from) < infinity ? 0 : infinity;
    Cell last = from;
    for (int slice = 0; slice < slices; ++slice) {
        const Cell cell = cell_at(centre_of(from) + along * ((slice + 0.5) / slices));
        if (pricing.step_cost == StepCost::length) {
            cost += land.at(cell) * land.grid.scale(cell.y).length(along) / slices;
        } else if (cell != last) {
            cost += land.at(cell);
        }
        const int open_sides = static_cast<int>(land.at({cell.x, last.y}) < infinity) +
                               static_cast<int>(land.at({last.x, cell.y}) < infinity);
        if (open_sides < static_cast<int>(pricing.corners)) {
            return infinity;
        }
        last = cell;
    }
    return cost;
}

std::vector<double> reference_totals(const Landscape& land, const Path& sources, int neighbours,
                                     const std::function<double(Cell, Cell)>& step) {
    const Window window = land.grid.window();
    const std::vector<Cell> moves = reference_moves(neighbours);
    std::vector<double> totals(window.size(), infinity);
    using Entry = std::tuple<double, int, int>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open;
    for (const Cell source : sources) {
        open.emplace(0, source.x, source.y);
    }
    while (!open.empty()) {
        const auto [total, x, y] = open.top();
        open.pop();
        if (totals[window.offset({x, y})] < infinity) {
            continue;
        }
        totals[window.offset({x, y})] = total;
        for (const Cell move : moves) {
            const Cell next = Cell{x, y} + move;
            if (window.contains(next) && totals[window.offset(next)] == infinity) {
                if (const double cost = step({x, y}, move); cost < infinity) {
                    open.emplace(total + cost, next.x, next.y);
                }
            }
        }
    }
    return totals;
}

bool repeats_a_cell(const Path& path) {
    std::set<std::uint64_t> seen;
    return !std::all_of(path.begin(), path.end(),
                        [&](Cell cell) { return seen.insert(key_of(cell)).second; });
}

} // namespace corridor::testing
