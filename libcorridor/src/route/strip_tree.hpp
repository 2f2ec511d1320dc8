#pragma once

#include "grid/grid.hpp"
#include "plane/capsule.hpp"

#include <utility>
#include <vector>

namespace corridor {

/// A line in pixel coordinates, halved again and again, with the strip that holds each part
/// (Ballard's strip tree). A query about one place looks at few segments, however many there are.
/// A segment is known by the vertex that it starts at.
class StripTree {
  public:
    /// A line of one vertex gets a segment of no length.
    explicit StripTree(Line line);

    const Line& line() const { return m_line; }

    /// The metres from a place to the line, and the first segment that is so near.
    std::pair<double, std::size_t> nearest(Point place, const CellScale& scale) const;

    /// Calls visit(segment), in order and until it returns false, for the segments from `first` to
    /// before `end` that may come within `metres` of a place. Returns false if `visit` did.
    template <typename Visit>
    bool for_each_near(std::size_t first, std::size_t end, Point place, double metres,
                       const CellScale& scale, Visit visit) const {
        const auto descend = [&](const auto& self, const Part& part) -> bool {
            if (part.end <= first || part.first >= end ||
                least_distance(part, place, scale) > metres) {
                return true;
            }
            if (!part.is_leaf()) {
                return self(self, part.first_half()) && self(self, part.second_half());
            }
            for (std::size_t at = std::max(part.first, first); at < std::min(part.end, end); ++at) {
                if (!visit(at)) {
                    return false;
                }
            }
            return true;
        };
        return descend(descend, whole());
    }

  private:
    /// The segments from `first` to before `end`.
    struct Part {
        static constexpr std::size_t most_in_a_leaf = 8;

        std::size_t node = 0;
        std::size_t first = 0;
        std::size_t end = 0;

        bool is_leaf() const { return end - first <= most_in_a_leaf; }
        Part first_half() const { return {2 * node + 1, first, (first + end) / 2}; }
        Part second_half() const { return {2 * node + 2, (first + end) / 2, end}; }
    };

    Part whole() const { return {0, 0, m_line.size() - 1}; }
    double measure(const Part& part);

    /// In metres. No point of the part is nearer to the place.
    double least_distance(const Part& part, Point place, const CellScale& scale) const;
    void lower_nearest(const Part& part, Point place, const CellScale& scale,
                       std::pair<double, std::size_t>& best) const;

    Line m_line;
    std::vector<double> m_half_widths; // by node: the most cells between a part and its chord
};

} // namespace corridor
