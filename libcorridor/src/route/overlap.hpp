#pragma once

#include "grid/grid.hpp"
#include "route/strip_tree.hpp"

#include <unordered_map>

namespace corridor {

/// The length of a line, in pixel coordinates, in ground metres.
double ground_length(const Line& line, const Grid& grid);

/// The line without the vertices at which it runs straight on.
Line vertices_of(const Line& line);

/// 1% of the distance between the ends, and at least two cells.
double default_separation(const Line& line, const Grid& grid);

/// The ground within a distance of a line.
class Vicinity {
  public:
    Vicinity(const Line& line, double distance, Grid grid);

    /// The metres of the segment that lie in the vicinity, exactly.
    double length_inside(Point from, Point to) const;

    /// The share of `line`'s length that lies in the vicinity.
    double share_inside(const Line& line) const;

  private:
    /// The segments from `first` to before `end`.
    struct Stretch {
        std::size_t first = 0;
        std::size_t end = 0;
    };

    Cell bucket_of(Point pixel) const {
        return cell_at({pixel.x / m_bucket.x, pixel.y / m_bucket.y});
    }
    template <typename Visit>
    void for_each_bucket(Point from, Point to, Point margin, Visit visit) const;

    Grid m_grid;
    double m_distance;
    Point m_bucket;
    StripTree m_tree;
    std::unordered_map<std::uint64_t, std::vector<Stretch>> m_stretches; // by bucket
};

/// The share of one line's length within `separation` of the other, whichever is larger.
double overlap(const Line& a, const Line& b, double separation, const Grid& grid);

} // namespace corridor
