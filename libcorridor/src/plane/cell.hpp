#pragma once

#include <corridor/grid/point.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <numbers>
#include <span>
#include <vector>

namespace corridor {

/// The cost of impassable ground, and the value of any cell without data.
inline constexpr double infinity = std::numeric_limits<double>::infinity();

constexpr Point operator+(Point a, Point b) { return {a.x + b.x, a.y + b.y}; }
constexpr Point operator-(Point a, Point b) { return {a.x - b.x, a.y - b.y}; }
constexpr Point operator*(Point a, double factor) { return {a.x * factor, a.y * factor}; }
constexpr double dot(Point a, Point b) { return a.x * b.x + a.y * b.y; }
constexpr double cross(Point a, Point b) { return a.x * b.y - a.y * b.x; }
inline double norm(Point a) { return std::sqrt(dot(a, a)); }

inline constexpr double radians_a_degree = std::numbers::pi / 180;

/// A column and a row, or the step between two cells.
struct Cell {
    int x = 0;
    int y = 0;

    friend bool operator==(const Cell&, const Cell&) = default;
    friend constexpr Cell operator+(Cell a, Cell b) { return {a.x + b.x, a.y + b.y}; }
    friend constexpr Cell operator-(Cell a, Cell b) { return {a.x - b.x, a.y - b.y}; }
};

/// The cells at which a route's steps begin and end.
using Path = std::vector<Cell>;

constexpr std::uint64_t key_of(Cell cell) {
    return (std::uint64_t{static_cast<std::uint32_t>(cell.y)} << 32U) |
           static_cast<std::uint32_t>(cell.x);
}

// In pixel coordinates, cell (x, y) is the unit square whose least corner is (x, y).
constexpr Point centre_of(Cell cell) { return {cell.x + 0.5, cell.y + 0.5}; }

/// A step between cells as a pixel offset.
constexpr Point as_point(Cell step) {
    return {static_cast<double>(step.x), static_cast<double>(step.y)};
}

/// The column or row of a pixel coordinate. Saturates, so far-away points stay far away.
inline int index_of(double coordinate) {
    constexpr double limit = 1e9;
    const double bounded = coordinate > -limit ? std::min(coordinate, limit) : -limit;
    const int truncated = static_cast<int>(bounded);
    return truncated - static_cast<int>(truncated > bounded);
}

inline Cell cell_at(Point pixel) { return {index_of(pixel.x), index_of(pixel.y)}; }

inline bool is_centre(Point pixel) { return pixel == centre_of(cell_at(pixel)); }

inline Line line_through(std::span<const Cell> path) {
    Line line(path.size());
    std::transform(path.begin(), path.end(), line.begin(), centre_of);
    return line;
}

/// A rectangle of cells; `right` and `bottom` are past the end.
struct Window {
    int left = 0;
    int top = 0;
    int right = 0;
    int bottom = 0;

    friend bool operator==(const Window&, const Window&) = default;

    static Window of(Cell cell) { return {cell.x, cell.y, cell.x + 1, cell.y + 1}; }
    /// The cells of one of the squares that `blocks` counts.
    static Window of_block(Cell index, int side) {
        return {index.x * side, index.y * side, (index.x + 1) * side, (index.y + 1) * side};
    }

    int width() const { return right - left; }
    int height() const { return bottom - top; }
    bool empty() const { return right <= left || bottom <= top; }
    Cell origin() const { return {left, top}; }
    std::size_t size() const {
        return empty() ? 0 : static_cast<std::size_t>(width()) * static_cast<std::size_t>(height());
    }
    bool contains(Cell cell) const {
        return cell.x >= left && cell.x < right && cell.y >= top && cell.y < bottom;
    }
    /// Where `cell` lies in a row-major array of this window.
    std::size_t offset(Cell cell) const {
        return static_cast<std::size_t>(cell.y - top) * static_cast<std::size_t>(width()) +
               static_cast<std::size_t>(cell.x - left);
    }
    Window clipped(const Window& other) const {
        return {std::max(left, other.left), std::max(top, other.top), std::min(right, other.right),
                std::min(bottom, other.bottom)};
    }
    Window joined(const Window& other) const {
        if (empty() || other.empty()) {
            return empty() ? other : *this;
        }
        return {std::min(left, other.left), std::min(top, other.top), std::max(right, other.right),
                std::max(bottom, other.bottom)};
    }
    Window grown(Cell margin) const {
        return {left - margin.x, top - margin.y, right + margin.x, bottom + margin.y};
    }
    Window shifted(Cell by) const { return {left + by.x, top + by.y, right + by.x, bottom + by.y}; }
    /// The indices of the squares that it meets, of those that tile the plane from cell (0, 0).
    Window blocks(int side) const {
        const auto block = [side](int at) { return at / side - static_cast<int>(at % side < 0); };
        return empty()
                   ? Window{}
                   : Window{block(left), block(top), block(right - 1) + 1, block(bottom - 1) + 1};
    }
};

template <typename Visit> void for_each_cell(const Window& window, Visit visit) {
    for (int y = window.top; y < window.bottom; ++y) {
        for (int x = window.left; x < window.right; ++x) {
            visit(Cell{x, y});
        }
    }
}

} // namespace corridor
