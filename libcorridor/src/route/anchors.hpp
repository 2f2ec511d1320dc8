#pragma once

#include "plane/cell.hpp"

#include <bitset>
#include <unordered_map>

namespace corridor {

/// The points that cells stand for in an alignment. A search knows a vertex by its cell, which
/// stands for its centre unless it is anchored elsewhere: at an exact end, at a pin, on the line of
/// a bearing, or on a line that is being revised.
class Anchors {
  public:
    /// An anchored cell that a search should try as a bend.
    struct Suggestion {
        Cell cell;
        double reach = 0; ///< the longest leg that is worth trying from it, in cells
    };

    bool empty() const { return m_points.empty(); }
    Point place_of(Cell cell) const { return empty() ? centre_of(cell) : find(cell); }
    Point offset(Cell from, Cell to) const {
        return empty() ? as_point(to - from) : find(to) - find(from);
    }
    Line line_of(std::span<const Cell> path) const;
    /// The path's ends, and the cells at which its line changes direction.
    Path vertices_of(const Path& path) const;

    /// Anchors a cell, unless it has a point already. Returns whether it took this one.
    bool add(Cell cell, Point place);
    /// Anchors a cell, whether or not it had a point.
    void move(Cell cell, Point place);
    /// Anchors the cells that a segment passes through on that segment, and returns those that
    /// took a point.
    Path add_along(Point from, Point to);

    std::vector<Suggestion> always_tried;
    std::vector<Suggestion> sometimes_tried;

  private:
    static constexpr unsigned filter_bits = 16;

    static std::size_t hash_of(Cell cell) {
        return key_of(cell) * 0x9e3779b97f4a7c15U >> (64 - filter_bits);
    }
    Point find(Cell cell) const;

    std::unordered_map<std::uint64_t, Point> m_points;
    std::bitset<std::size_t{1} << filter_bits> m_filter; // spares most cells a look in the map
};

} // namespace corridor
