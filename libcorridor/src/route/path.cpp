#include "route/path.hpp"

#include "base/range.hpp"
#include "plane/walk.hpp"

#include <numbers>
#include <unordered_map>
#include <utility>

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

Window bounds_of(std::span<const Cell> cells) {
    Window bounds;
    for (const Cell cell : cells) {
        bounds = bounds.joined(Window::of(cell));
    }
    return bounds;
}

bool legs_meet(Point a, Point b, Point c, Point d) {
    const auto overlap_on = [&](double Point::*axis) {
        return std::min(a.*axis, b.*axis) <= std::max(c.*axis, d.*axis) &&
               std::min(c.*axis, d.*axis) <= std::max(a.*axis, b.*axis);
    };
    const auto straddles = [](Point from, Point to, Point one, Point other) {
        const double first = cross(to - from, one - from);
        const double second = cross(to - from, other - from);
        return std::min(first, second) <= 0 && std::max(first, second) >= 0;
    };
    return overlap_on(&Point::x) && overlap_on(&Point::y) && straddles(a, b, c, d) &&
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

std::vector<std::size_t> passages(const Path& path, std::span<const Region> vias) {
    std::vector<std::size_t> indices;
    for (std::size_t at = 0; at < path.size() && indices.size() < vias.size(); ++at) {
        while (indices.size() < vias.size() && vias[indices.size()].contains(path[at])) {
            indices.push_back(at);
        }
    }
    return indices;
}

std::vector<Path> sections_between(const Path& path, std::span<const Region> vias) {
    std::vector<Path> sections;
    auto first = path.begin();
    for (const std::size_t at : passages(path, vias)) {
        const auto last = path.begin() + static_cast<std::ptrdiff_t>(at);
        sections.emplace_back(std::exchange(first, last), last + 1);
    }
    sections.emplace_back(first, path.end());
    return sections;
}

Path joined_sections(const std::vector<Path>& sections) {
    Path path{sections.front().front()};
    for (const Path& section : sections) {
        path.insert(path.end(), section.begin() + 1, section.end());
    }
    return path;
}

Path without_loops(const Path& path, std::span<const Region> vias) {
    std::vector<Path> sections = sections_between(path, vias);
    for (Path& section : sections) {
        section = without_loops(section);
    }
    return joined_sections(sections);
}

/// A later cut is never worse for what follows, so each is as late as it can be.
std::optional<std::size_t> loop_between_stops(const Path& path, std::span<const Region> stops) {
    std::vector<std::size_t> latest(stops.size(), path.size() - 1);
    for (std::size_t stop = stops.size() - 1; stop-- > 1;) {
        for (latest[stop] = latest[stop + 1]; !stops[stop].contains(path[latest[stop]]);) {
            --latest[stop];
        }
    }
    std::optional<std::size_t> longest;
    std::size_t first = 0;
    const auto loop_until = [&](std::size_t last) {
        return longest_loop(std::span(path).subspan(first, last - first + 1));
    };
    for (std::size_t stop = 1; stop < stops.size(); ++stop) {
        std::vector<std::size_t> cuts;
        for (std::size_t at = stop + 1 < stops.size() ? first : latest[stop]; at <= latest[stop];
             ++at) {
            if (stop + 1 == stops.size() || stops[stop].contains(path[at])) {
                cuts.push_back(at);
            }
        }
        const std::size_t cut = *std::prev(std::partition_point(
            cuts.begin() + 1, cuts.end(), [&](std::size_t at) { return !loop_until(at); }));
        longest = std::max(longest, loop_until(cut));
        first = cut;
    }
    return longest;
}

} // namespace corridor
