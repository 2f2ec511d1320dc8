#include "route/crossing_gaps.hpp"

#include "plane/walk.hpp"
#include "route/path.hpp"

#include <fmt/format.h>

#include <set>
#include <utility>

namespace corridor {
namespace {

using LineSegment = CrossingIndex::Segment;

/// The last point of a line, with a point before it.
struct LooseEnd {
    Point place;
    Point before;

    Point direction() const { return (place - before) * (1 / norm(place - before)); }
};

Point nearest_on(const LineSegment& segment, Point point) {
    const Point along = segment.to() - segment.from;
    return segment.from +
           along * std::clamp(dot(point - segment.from, along) / dot(along, along), 0.0, 1.0);
}

bool segments_cut(Point a, Point b, Point c, Point d) {
    return cross(b - a, c - a) * cross(b - a, d - a) <= 0 &&
           cross(d - c, a - c) * cross(d - c, b - c) < 0;
}

/// The nearest point within `reach` cells of the segments that `counts`. Nothing if one of them
/// touches the end, or has just been crossed.
template <typename Counts>
std::optional<Point> across_the_gap(const CrossingIndex& index, const LooseEnd& end, double reach,
                                    Counts counts) {
    std::optional<Point> nearest;
    bool is_joined = false;
    const Point margin{reach, reach};
    index.for_each_in(
        Box{end.place - margin, end.place + margin}.cells(), [&](const LineSegment& segment) {
            const Point point = nearest_on(segment, end.place);
            const double gap = norm(point - end.place);
            if (gap > reach || !counts(segment, point)) {
                return;
            }
            is_joined = is_joined || gap < graze ||
                        segments_cut(end.before, end.place, segment.from, segment.to());
            nearest = !nearest || gap < norm(*nearest - end.place) ? point : nearest;
        });
    return is_joined ? std::nullopt : nearest;
}

/// Just beyond the raster, if the line heads out of it and stops within a cell of its edge.
std::optional<Point> beyond_the_edge(const LooseEnd& end, const Window& cells) {
    constexpr double longest = 3; // cells; a line that would take longer is closed squarely
    constexpr double overshoot = 0.01;
    const std::array<std::pair<Point, double>, 4> edges{{{{-1, 0}, end.place.x - cells.left},
                                                         {{1, 0}, cells.right - end.place.x},
                                                         {{0, -1}, end.place.y - cells.top},
                                                         {{0, 1}, cells.bottom - end.place.y}}};
    for (const auto& [outward, gap] : edges) {
        if (const double approach = dot(outward, end.direction());
            gap > 0 && gap < 1 && approach > 0) {
            return end.place +
                   (gap < longest * approach ? end.direction() * (1 / approach) : outward) *
                       (gap + overshoot);
        }
    }
    return std::nullopt;
}

/// The first impassable place within `reach` cells straight ahead.
std::optional<Point> barrier_ahead(const LooseEnd& end, double reach, const CachedRaster& ground) {
    std::optional<Point> found;
    const Point along = end.direction() * reach;
    walk_segment(end.place, end.place + along, [&](Cell cell, double, double leave) {
        found = ground.passable(cell) ? found : end.place + along * leave;
        return !found;
    });
    return ground.passable(cell_at(end.place)) ? found : std::nullopt;
}

std::string line_name(const LineSegment& segment, const CrossingIndex& index) {
    const std::string& rule = index.rule_of(index.terms()[segment.terms]);
    return rule.empty() ? "a crossing line" : rule;
}

void warn_of_unpaid_stub(const Route& route, Point end, const CrossingRules& rules,
                         const Grid& grid, const Context& context) {
    const CrossingIndex& index = *rules.lines;
    const bool joins = std::ranges::any_of(
        rules.joined, [&](const auto& place) { return place->cells.contains(cell_at(end)); });
    const auto joined = joins ? across_the_gap(index, {end, end}, farthest_join,
                                               [&](const LineSegment& segment, Point) {
                                                   return rules.is_joined(segment);
                                               })
                              : std::nullopt;
    index.for_each_along(end, joined.value_or(end), [&](const LineSegment& segment) {
        if (joined && !rules.is_joined(segment) && index.terms()[segment.terms].cost > 0 &&
            segments_cut(segment.from, segment.to(), end, *joined)) {
            context.warn(fmt::format(
                "route {} ends at {}, short of the line that it joins, and does not pay for {}, "
                "which lies in between. Use finer cells, or end it at a point on that line.",
                route.id, grid.describe(cell_at(end)), line_name(segment, index)));
        }
    });
}

} // namespace

double widest_closed_gap(const Grid& grid) {
    constexpr double most_metres = 2;
    constexpr double most_cells = 0.25;
    return std::min(most_metres / grid.cell_size(), most_cells);
}

std::vector<CrossingIndex::Patch> patches_for(const CrossingIndex& index,
                                              std::span<const std::span<LineSegment>> lines,
                                              const Window& cells, double widest) {
    std::vector<CrossingIndex::Patch> patches;
    std::set<std::array<double, 4>> closed;
    const auto close = [&](std::size_t line, auto last, auto first) {
        const auto before = std::find_if(
            last, first, [&](const LineSegment& vertex) { return vertex.from != last->from; });
        if (before == first || !cells.contains(cell_at(last->from)) ||
            last->from == first[-1].from) {
            return;
        }
        const LooseEnd end{last->from, before->from};
        const auto is_far = [&](const LineSegment& vertex) {
            return norm(vertex.from - end.place) > 2 * widest;
        };
        // The line itself counts only where it has gone away and come back.
        const auto away = std::find_if(last, first, is_far);
        const std::uint32_t turn = (away != first ? *away : first[-1]).id;
        const auto own = std::minmax({turn, last->id});
        auto other = across_the_gap(index, end, widest, [&](const LineSegment& segment, Point) {
            return segment.id < own.first || segment.id >= own.second;
        });
        other = other ? other : beyond_the_edge(end, cells);
        if (other && !closed.contains({other->x, other->y, end.place.x, end.place.y}) &&
            closed.insert({end.place.x, end.place.y, other->x, other->y}).second) {
            patches.push_back({line, end.place, *other});
        }
    };
    for (std::size_t line = 0; line < lines.size(); ++line) {
        close(line, lines[line].begin(), lines[line].end());
        close(line, lines[line].rbegin(), lines[line].rend());
        checkpoint();
    }
    return patches;
}

void warn_of_gaps(const Route& route, const CrossingRules& rules, double row_width,
                  const CachedRaster& ground, const Context& context) {
    const CrossingIndex& index = *rules.lines;
    const Grid& grid = ground.grid();
    for (const std::size_t end : {0U, 1U}) {
        if (!route.joins.at(end)) {
            warn_of_unpaid_stub(route, end == 0 ? route.line.front() : route.line.back(), rules,
                                grid, context);
        }
    }
    const double width = std::max(row_width / grid.cell_size(), 1.0); // in cells
    constexpr double least_cosine = 0.7; // of the angle by which the rest lies off straight ahead
    bool has_warned = false;
    const auto examine = [&](const LineSegment& segment, const LooseEnd& end, Point from,
                             Point to) {
        const std::uint32_t rule = index.terms()[segment.terms].rule;
        const auto rest =
            across_the_gap(index, end, width, [&](const LineSegment& other, Point point) {
                return &other != &segment && (norm(point - end.place) < graze ||
                                              (index.terms()[other.terms].rule == rule &&
                                               dot(point - end.place, end.direction()) >
                                                   least_cosine * norm(point - end.place)));
            });
        bool is_loose = true;
        index.for_each_along(end.place, end.place, [&](const LineSegment& other) {
            is_loose = is_loose && (&other == &segment ||
                                    norm(nearest_on(other, end.place) - end.place) >= graze);
        });
        if (rest && segments_cut(from, to, end.place, *rest) && !std::exchange(has_warned, true)) {
            context.warn(
                fmt::format("route {} passes for nothing through a gap of {:.3g} m in {}, at {}. "
                            "If the line goes on there, close the gap in its layer.",
                            route.id, grid.distance(end.place, *rest), line_name(segment, index),
                            grid.describe(cell_at(end.place))));
        }
        constexpr double widest_rim =
            1.5; // cells; a raster that was clipped keeps those that its outline touches
        if (const auto barrier =
                is_loose ? barrier_ahead(end, std::max(width, widest_rim), ground) : std::nullopt;
            barrier && segments_cut(from, to, end.place, *barrier) &&
            !std::exchange(has_warned, true)) {
            context.warn(fmt::format("route {} passes for nothing round the end of {}, at the edge "
                                     "of the passable ground at {}. If the line goes on there, "
                                     "clip its layer more widely than the raster.",
                                     route.id, line_name(segment, index),
                                     grid.describe(cell_at(end.place))));
        }
    };
    constexpr double longest_step = 16;
    for_each_step(vertices_of(route.line), longest_step, [&](Point from, Point to) {
        const int reach = index_of(width) + 2;
        index.for_each_in(
            Window::of(cell_at(from)).joined(Window::of(cell_at(to))).grown({reach, reach}),
            [&](const LineSegment& segment) {
                for (const LooseEnd end :
                     {LooseEnd{segment.from, segment.to()}, {segment.to(), segment.from}}) {
                    if (!has_warned && distance_to_segment(end.place - from, to - from) < reach) {
                        examine(segment, end, from, to);
                    }
                }
            });
    });
}

} // namespace corridor
