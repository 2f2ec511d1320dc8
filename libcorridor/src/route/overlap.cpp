#include "route/overlap.hpp"

#include "plane/capsule.hpp"
#include "route/path.hpp"

namespace corridor {
namespace {

/// Calls visit(from, to) for equal pieces of the segment, none longer than `most` on either axis.
template <typename Visit> void for_each_piece(Point from, Point to, Point most, Visit visit) {
    const Point along = to - from;
    const int pieces =
        std::min(index_of(std::max(std::abs(along.x) / most.x, std::abs(along.y) / most.y)),
                 1'000'000) +
        1;
    for (int piece = 0; piece < pieces; ++piece) {
        visit(from + along * (static_cast<double>(piece) / pieces),
              piece + 1 == pieces ? to : from + along * (static_cast<double>(piece + 1) / pieces));
    }
}

} // namespace

double ground_length(const Line& line, const Grid& grid) {
    const Point most{infinity, grid.has_one_scale() ? infinity : 1};
    double length = 0;
    for (std::size_t index = 1; index < line.size(); ++index) {
        for_each_piece(line[index - 1], line[index], most,
                       [&](Point from, Point to) { length += grid.distance(from, to); });
    }
    return length;
}

Line vertices_of(const Line& line) {
    Line corners;
    for (const Point point : line) {
        if (!corners.empty() && point == corners.back()) {
            continue;
        }
        if (corners.size() > 1 &&
            runs_straight(corners.back() - corners.end()[-2], point - corners.back())) {
            corners.pop_back();
        }
        corners.push_back(point);
    }
    return corners;
}

double default_separation(const Line& line, const Grid& grid) {
    return std::max(ground_length({line.front(), line.back()}, grid) / 100, 2 * grid.cell_size());
}

template <typename Visit>
void Vicinity::for_each_bucket(Point from, Point to, Point margin, Visit visit) const {
    const Cell first = bucket_of(Point{std::min(from.x, to.x), std::min(from.y, to.y)} - margin);
    const Cell last = bucket_of(Point{std::max(from.x, to.x), std::max(from.y, to.y)} + margin);
    for (int y = first.y; y <= last.y; ++y) {
        for (int x = first.x; x <= last.x; ++x) {
            visit(key_of({x, y}));
        }
    }
}

Vicinity::Vicinity(const Line& line, double distance, Grid grid)
    : m_grid(std::move(grid)), m_distance(distance + 1e-6), m_tree(vertices_of(line)) {
    const Line& corners = m_tree.line();
    const Box box = bounds_of({corners, {}, {}});
    const Point top = m_grid.scale(index_of(box.least.y)).reach(m_distance);
    const Point bottom = m_grid.scale(index_of(box.greatest.y)).reach(m_distance);
    const Point margin = Point{std::max(top.x, bottom.x), std::max(top.y, bottom.y)} * 1.05;
    m_bucket = {std::max(margin.x, 4.0), std::max(margin.y, 4.0)};
    for (std::size_t segment = 0; segment + 1 < corners.size(); ++segment) {
        for_each_piece(corners[segment], corners[segment + 1], m_bucket, [&](Point from, Point to) {
            for_each_bucket(from, to, margin, [&](std::uint64_t bucket) {
                auto& stretches = m_stretches[bucket];
                if (stretches.empty() || stretches.back().end < segment) {
                    stretches.push_back({segment});
                }
                stretches.back().end = segment + 1;
            });
        });
    }
}

double Vicinity::length_inside(Point from, Point to) const {
    const Line& corners = m_tree.line();
    double inside = 0;
    std::vector<Interval> covered;
    for_each_piece(from, to, m_bucket, [&](Point a, Point b) {
        const CellScale& scale = m_grid.scale(index_of((a.y + b.y) / 2));
        const Point step = scale.metres(b - a);
        bool whole = a == b;
        covered.clear();
        const auto add_cover = [&](std::size_t segment) {
            const Interval part =
                inside_capsule(scale.metres(a - corners[segment]), step,
                               scale.metres(corners[segment + 1] - corners[segment]), m_distance);
            if (part.low < 1 && part.high > 0) {
                whole = part.low <= 0 && part.high >= 1;
                covered.push_back(part);
            }
            return !whole;
        };
        for_each_bucket(a, b, {}, [&](std::uint64_t bucket) {
            const auto found = m_stretches.find(bucket);
            for (std::size_t at = 0;
                 !whole && found != m_stretches.end() && at < found->second.size(); ++at) {
                m_tree.for_each_near(found->second[at].first, found->second[at].end, (a + b) * 0.5,
                                     m_distance + norm(step) / 2, scale, add_cover);
            }
        });
        for_each_new_cover(covered, [&](double share) { inside += share * norm(step); });
    });
    return inside;
}

double Vicinity::share_inside(const Line& line) const {
    const Line corners = vertices_of(line);
    if (corners.size() == 1) {
        return length_inside(corners[0], corners[0] + Point{1e-9, 0}) > 0 ? 1 : 0;
    }
    double inside = 0;
    for (std::size_t index = 1; index < corners.size(); ++index) {
        inside += length_inside(corners[index - 1], corners[index]);
    }
    return std::min(inside / ground_length(corners, m_grid), 1.0);
}

double overlap(const Line& a, const Line& b, double separation, const Grid& grid) {
    return std::max(Vicinity(a, separation, grid).share_inside(b),
                    Vicinity(b, separation, grid).share_inside(a));
}

} // namespace corridor
