#include "plane/antimeridian.hpp"

#include "plane/capsule.hpp"

#include <utility>

namespace corridor {
namespace {

/// What rounding to seven decimals, which GeoJSON's writers do, may have moved a vertex.
constexpr double rounding = 2e-7;

bool is_on_antimeridian(Point point, double period) {
    return std::abs(std::abs(point.x) - period / 2) < rounding;
}

void shift(Line& line, double east) {
    for (Point& point : line) {
        point.x += east;
    }
}

/// An edge from -180 to 180 is the side of a band round the world, unless the line just passes on.
bool spans_the_world(const Line& line, std::size_t end, double period) {
    const auto is_on = [&](std::size_t index) { return is_on_antimeridian(line[index], period); };
    return is_on(end - 1) && is_on(end) &&
           (end < 2 || end + 1 == line.size() || is_on(end - 2) || is_on(end + 1));
}

Line unwrapped(const Line& line, double period) {
    Line result = line;
    double turns = 0;
    for (std::size_t index = 1; index < line.size(); ++index) {
        const double east = line[index].x - line[index - 1].x;
        if (std::abs(east) > period / 2 && !spans_the_world(line, index, period)) {
            turns -= std::round(east / period);
        }
        result[index].x += turns * period;
    }
    return result;
}

/// `ring` ends a turn from where it starts. It is opened at the antimeridian, so that a hole round
/// the same pole spans the same longitudes, and nearest the pole, so that it does not cross itself.
Line closed_over_pole(const Line& ring, double period) {
    const double turn = ring.back().x - ring.front().x;
    double area = 0;
    for (std::size_t index = 1; index < ring.size(); ++index) {
        area += (ring[index].x - ring[index - 1].x) * (ring[index].y + ring[index - 1].y);
    }
    const double pole = std::copysign(period / 4, area * turn);
    std::size_t after = 0;
    Point cut = ring.front();
    for (std::size_t index = 1; index < ring.size(); ++index) {
        const Point a = ring[index - 1];
        const Point b = ring[index];
        const double x = period * (std::floor(std::max(a.x, b.x) / period - 0.5) + 0.5);
        if (x < std::min(a.x, b.x) || a.x == b.x) {
            continue;
        }
        const double y = std::lerp(a.y, b.y, (x - a.x) / (b.x - a.x));
        if (after == 0 || y * pole > cut.y * pole) {
            after = index;
            cut = {x, y};
        }
    }
    Line closed{cut};
    closed.insert(closed.end(), ring.begin() + static_cast<std::ptrdiff_t>(after), ring.end());
    for (std::size_t index = 1; index < after; ++index) {
        closed.push_back(ring[index] + Point{turn, 0});
    }
    closed.insert(closed.end(), {{cut.x + turn, cut.y}, {cut.x + turn, pole}, {cut.x, pole}, cut});
    shift(closed, -turn / 2 - cut.x);
    return closed;
}

/// The ground between two rings that are closed over one pole, with no edge that runs to the pole.
Line band_between(Line outer, Line inner) {
    constexpr std::size_t over_the_pole = 3;
    outer.resize(outer.size() - over_the_pole);
    inner.resize(inner.size() - over_the_pole);
    if (inner.front().x * outer.front().x > 0) {
        std::reverse(inner.begin(), inner.end());
    }
    outer.insert(outer.end(), inner.begin(), inner.end());
    outer.push_back(outer.front());
    return outer;
}

double middle_of(const Line& ring) {
    const Box box = bounds_of({ring, {}, {}});
    return (box.least.x + box.greatest.x) / 2;
}

} // namespace

void unwrap_longitudes(Shape& shape, double period) {
    for (Line& line : shape.lines) {
        line = unwrapped(line, period);
    }
    for (Polygon& polygon : shape.polygons) {
        Polygon rings;
        for (const Line& given : polygon) {
            Line ring = unwrapped(given, period);
            if (ring.front() != ring.back()) {
                ring = closed_over_pole(ring, period);
                if (!rings.empty() && std::abs(rings[0][rings[0].size() - 2].y) == period / 4) {
                    rings[0] = band_between(std::move(rings[0]), std::move(ring));
                    continue;
                }
            }
            if (!rings.empty()) {
                shift(ring, period * std::round((middle_of(rings[0]) - middle_of(ring)) / period));
            }
            rings.push_back(std::move(ring));
        }
        polygon = std::move(rings);
    }
}

void join_at_antimeridian(std::vector<Line>& lines, double period) {
    std::vector<Line> joined;
    Point end; // of the last part, before it was shifted
    for (Line& line : lines) {
        const Point before = std::exchange(end, line.back());
        if (joined.empty() || joined.back().size() < 2 || line.size() < 2 ||
            !is_on_antimeridian(before, period) ||
            norm(line.front() - Point{-before.x, before.y}) > rounding) {
            joined.push_back(std::move(line));
            continue;
        }
        Line& whole = joined.back();
        shift(line, whole.back().x - line.front().x);
        const Point start = whole[whole.size() - 2];
        if (distance_to_segment(whole.back() - start, line[1] - start) < rounding) {
            whole.pop_back();
        }
        whole.insert(whole.end(), line.begin() + 1, line.end());
    }
    lines = std::move(joined);
}

void split_long_edges(Shape& shape, double period) {
    for_each_part(shape, [&](Line& part) {
        for (std::size_t index = 1; index < part.size() && &part != &shape.points;) {
            if (std::abs(part[index].x - part[index - 1].x) >= period / 2) {
                part.insert(part.begin() + static_cast<std::ptrdiff_t>(index),
                            (part[index - 1] + part[index]) * 0.5);
            } else {
                ++index;
            }
        }
    });
}

std::optional<Point> find_wrapped_edge(const Shape& shape, double period) {
    std::optional<Point> found;
    for_each_part(shape, [&](const Line& part) {
        // A box round nearly all the world is meant as it is, and so is an edge along a pole.
        const bool is_box = part.size() == 5 && part.front() == part.back();
        for (std::size_t index = 1; index < part.size() && &part != &shape.points; ++index) {
            const double short_way = period - std::abs(part[index].x - part[index - 1].x);
            if (!found && short_way > period / 3600 * (is_box ? 1 : 1e-4) &&
                short_way < period / 12 && std::abs(part[index].y) < period / 4.3) {
                found = part[index - 1];
            }
        }
    });
    return found;
}

} // namespace corridor
