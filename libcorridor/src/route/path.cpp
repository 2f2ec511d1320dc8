#include "route/path.hpp"

#include "base/range.hpp"
#include "plane/walk.hpp"

#include <numbers>
#include <unordered_map>

namespace corridor {
namespace {

std::int64_t cross(Cell a, Cell b) { return std::int64_t{a.x} * b.y - std::int64_t{a.y} * b.x; }

bool is_parallel(Cell a, Cell b, int sense) {
    return cross(a, b) == 0 && sense * dot(as_point(a), as_point(b)) > 0;
}

Window box_of(Cell a, Cell b) { return Window::of(a).joined(Window::of(b)); }

} // namespace

double deflection(Point before, Point after) {
    return std::atan2(std::abs(cross(before, after)), dot(before, after)) * 180 / std::numbers::pi;
}

bool turn_is_within(Point before, Point after, double max_turn) {
    return max_turn >= 180 || deflection(before, after) <= max_turn * (1 + limit_tolerance / 2);
}

Path vertices_of(const Path& path) {
    Path corners;
    corners.reserve(path.size());
    const auto runs_on = [](Cell before, Cell after) {
        return before == after ? after != Cell{} : is_parallel(before, after, 1);
    };
    for (std::size_t at = 0; at < path.size(); ++at) {
        if (at == 0 || at + 1 == path.size() ||
            !runs_on(path[at] - path[at - 1], path[at + 1] - path[at])) {
            corners.push_back(path[at]);
        }
    }
    return corners;
}

std::size_t bends_in(const Path& path) {
    return std::max<std::size_t>(vertices_of(path).size(), 2) - 2;
}

Window bounds_of(std::span<const Cell> cells) {
    Window bounds;
    for (const Cell cell : cells) {
        bounds = bounds.joined(Window::of(cell));
    }
    return bounds;
}

bool legs_meet(Cell a, Cell b, Cell c, Cell d) {
    const auto straddles = [](Cell from, Cell to, Cell one, Cell other) {
        const std::int64_t first = cross(to - from, one - from);
        const std::int64_t second = cross(to - from, other - from);
        return std::min(first, second) <= 0 && std::max(first, second) >= 0;
    };
    return !box_of(a, b).clipped(box_of(c, d)).empty() && straddles(a, b, c, d) &&
           straddles(c, d, a, b);
}

std::optional<std::size_t> longest_loop(std::span<const Cell> path) {
    constexpr int bucket = 32;
    std::unordered_map<std::uint64_t, std::vector<std::size_t>> legs_by_bucket;
    std::optional<std::size_t> longest;
    for (std::size_t leg = 1; leg < path.size(); ++leg) {
        const Cell from = path[leg - 1];
        const Window box = box_of(from, path[leg]);
        for_each_cell(box.blocks(bucket), [&](Cell index) {
            auto& earlier = legs_by_bucket[key_of(index)];
            for (const std::size_t other : earlier) {
                if (other + 1 == leg ? is_parallel(from - path[other - 1], path[leg] - from, -1)
                                     : legs_meet(path[other - 1], path[other], from, path[leg])) {
                    longest = std::max(longest.value_or(0), leg - other + 1);
                }
            }
            earlier.push_back(leg);
        });
    }
    return longest;
}

Path without_loops(const Path& path) {
    std::unordered_map<std::uint64_t, std::size_t> last_visit;
    for (std::size_t at = 0; at < path.size(); ++at) {
        last_visit[key_of(path[at])] = at;
    }
    Path simple;
    for (std::size_t at = 0; at < path.size(); at = last_visit[key_of(path[at])] + 1) {
        simple.push_back(path[at]);
    }
    return simple;
}

Path cells_of(const Line& line) {
    Path path(line.size());
    std::transform(line.begin(), line.end(), path.begin(), cell_at);
    return path;
}

Path cells_along(const Line& line) {
    Path cells{cell_at(line.front())};
    for (std::size_t at = 1; at < line.size(); ++at) {
        walk_segment(line[at - 1], line[at], [&](Cell cell, double, double) {
            cells.push_back(cell);
            return true;
        });
    }
    cells.push_back(cell_at(line.back()));
    cells.erase(std::unique(cells.begin(), cells.end()), cells.end());
    return cells;
}

} // namespace corridor
