#include "support/plain_legs.hpp"

#include <numbers>

namespace corridor::testing {
namespace {

/// The manual's disc, in 16 slices a row.
double strip_cost(const Draw& draw, Cell centre) {
    const CellScale& scale = draw.land.grid.scale(centre.y);
    const double radius = draw.settings.design.row_width / 2;
    double sum = 0;
    double area = 0;
    for_each_cell(Window::of({}).grown({3, 3}), [&](Cell offset) {
        for (int slice = 0; slice < 16 && draw.land.at(centre + offset) < infinity; ++slice) {
            const double y = (offset.y - 0.5 + (slice + 0.5) / 16) * norm(scale.row);
            const double half =
                std::sqrt(std::max(radius * radius - y * y, 0.0)) / norm(scale.column);
            const double covered =
                std::max(std::min(half, offset.x + 0.5) - std::max(-half, offset.x - 0.5), 0.0);
            sum += covered * draw.land.at(centre + offset);
            area += covered;
        }
    });
    return sum / area;
}

} // namespace

PlainLegs::PlainLegs(const Draw& draw)
    : m_draw(draw), m_design(draw.settings.design), m_grid(draw.land.grid), m_ground(draw.land) {
    for_each_cell(m_grid.window(), [&](Cell cell) {
        double& cost = m_ground.costs[m_grid.window().offset(cell)];
        cost = !draw.is_open(cell)      ? infinity
               : m_design.row_width > 0 ? strip_cost(draw, cell)
                                        : cost;
    });
}

double PlainLegs::height(Point place) const {
    const auto at = [this](Cell cell) {
        return m_grid.contains(cell) ? m_draw.heights[m_grid.window().offset(cell)] : infinity;
    };
    double sum = 0;
    double weights = 0;
    for_each_cell(Window::of(cell_at(place)).grown({1, 1}), [&](Cell cell) {
        const Point away = place - centre_of(cell);
        if (const double weight =
                std::max(1 - std::abs(away.x), 0.0) * std::max(1 - std::abs(away.y), 0.0);
            weight > 1e-9 && at(cell) < infinity) {
            sum += weight * at(cell);
            weights += weight;
        }
    });
    return at(cell_at(place)) < infinity ? sum / weights : infinity;
}

/// What the table changes in the cost of a piece that spans at most one column and one row.
double PlainLegs::by_grade_table(Point a, Point b) const {
    std::vector<double> cuts{0, 1};
    for (const double Point::*axis : {&Point::x, &Point::y}) {
        if (std::floor(a.*axis) != std::floor(b.*axis)) {
            cuts.push_back((std::floor(std::max(a.*axis, b.*axis)) - a.*axis) /
                           (b.*axis - a.*axis));
        }
    }
    std::sort(cuts.begin(), cuts.end());
    double ground = 0;
    for (std::size_t at = 1; at < cuts.size(); ++at) {
        const Cell cell = cell_at(a + (b - a) * ((cuts[at - 1] + cuts[at]) / 2));
        ground +=
            cuts[at] - cuts[at - 1] > 1e-9
                ? m_ground.at(cell) * m_grid.scale(cell.y).length(b - a) * (cuts[at] - cuts[at - 1])
                : 0;
    }
    const double run = m_grid.distance(a, b);
    const double grade = 100 * (height(b) - height(a)) / run;
    const auto& rows = m_draw.settings.design.grade_table->rows();
    for (std::size_t at = 1; at < rows.size(); ++at) {
        if (grade >= rows[at - 1].grade && grade < rows[at].grade) {
            const double share =
                (grade - rows[at - 1].grade) / (rows[at].grade - rows[at - 1].grade);
            return ground * (std::lerp(rows[at - 1].factor, rows[at].factor, share) - 1) +
                   run * std::lerp(rows[at - 1].add, rows[at].add, share);
        }
    }
    return infinity;
}

double PlainLegs::grade_cost(Cell from, Cell move) const {
    const int count = std::max(std::abs(move.x), std::abs(move.y));
    double total = 0;
    for (int index = 0; index < count; ++index) {
        const Point a = centre_of(from) + as_point(move) * (1.0 * index / count);
        const Point b = centre_of(from) + as_point(move) * ((index + 1.0) / count);
        const double run = m_grid.distance(a, b);
        const double grade = 100 * std::abs(height(b) - height(a)) / run;
        total += grade < infinity && grade <= m_design.max_grade
                     ? m_draw.settings.design.grade_cost * run * grade * grade / 100
                     : infinity;
        if (m_draw.settings.design.grade_table && total < infinity) {
            total += by_grade_table(a, b);
        }
    }
    return total;
}

/// The distance from a square is convex along a step, so its least can be narrowed down.
bool PlainLegs::is_clear(Cell from, Cell move) const {
    bool clear = true;
    const Window near =
        Window::of(from).joined(Window::of(from + move)).grown({2, 2}).clipped(m_grid.window());
    for_each_cell(m_design.row_width > 0 ? near : Window{}, [&](Cell cell) {
        const auto gap = [&](double share) {
            const Point away = as_point(from - cell) + as_point(move) * share;
            return m_grid.scale(from.y).length(
                {std::max(std::abs(away.x) - 0.5, 0.0), std::max(std::abs(away.y) - 0.5, 0.0)});
        };
        if (clear && m_draw.land.at(cell) == infinity) {
            double low = 0;
            double high = 1;
            while (high - low > 1e-6) {
                const double third = (high - low) / 3;
                gap(low + third) < gap(high - third) ? high -= third : low += third;
            }
            clear = gap(low) >= m_design.row_width / 2;
        }
    });
    return clear;
}

/// Calls visit(line, degrees, metres from the leg's start).
template <typename Visit>
void PlainLegs::for_each_crossing(Cell from, Cell move, Visit visit) const {
    for (const CrossingLine& line : m_draw.lines) {
        for (std::size_t at = 1; at < line.line.size(); ++at) {
            const Point edge = line.line[at] - line.line[at - 1];
            const Point offset = line.line[at - 1] - centre_of(from);
            const double on_leg = cross(offset, edge) / cross(as_point(move), edge);
            const double on_edge = cross(offset, as_point(move)) / cross(as_point(move), edge);
            if (on_leg > 0 && on_leg < 1 && on_edge > 0 && on_edge < 1) {
                const CellScale& scale = m_grid.scale(index_of(from.y + 0.5 + on_leg * move.y));
                const Point a = scale.metres(as_point(move));
                const Point b = scale.metres(edge);
                visit(line,
                      std::acos(std::abs(dot(a, b)) / norm(a) / norm(b)) * 180 / std::numbers::pi,
                      on_leg * norm(a));
            }
        }
    }
}

bool PlainLegs::crosses_near(Cell from, Cell move) const {
    bool near = false;
    for_each_crossing(from, move, [&](const CrossingLine& line, double, double metres) {
        near = near || metres < line.approach;
    });
    return near;
}

double PlainLegs::price(Cell from, Cell move) const {
    double cost = reference_step(m_ground, m_draw.settings.pricing, from, move);
    if (cost < infinity && m_draw.settings.design.minds_grade()) {
        cost += grade_cost(from, move);
    }
    for_each_crossing(from, move, [&](const CrossingLine& line, double degrees, double) {
        cost += degrees < line.min_angle ? infinity : line.cost;
    });
    return cost < infinity && is_clear(from, move) ? cost : infinity;
}

bool PlainLegs::may_stand_in(Cell cell) const {
    return m_draw.is_open(cell) && is_clear(cell, {}) &&
           (!m_draw.settings.design.minds_grade() || height(centre_of(cell)) < infinity);
}

double PlainLegs::turn_price(Cell cell, Cell before, Cell after) const {
    const Point a = m_grid.scale(cell.y).metres(as_point(before));
    const Point b = m_grid.scale(cell.y).metres(as_point(after));
    const auto is_within = [&](double degrees) {
        return dot(a, b) / norm(a) / norm(b) >= std::cos(degrees * std::numbers::pi / 180) - 1e-12;
    };
    const BendCost prices = m_draw.settings.design.bend_cost.value_or(0);
    for (const auto& [up_to, cost] : prices.classes()) {
        if (is_within(up_to) && is_within(m_design.max_turn)) {
            return cost;
        }
    }
    return infinity;
}

int places_passed(const Draw& draw, int before, Point from, Point to) {
    const Point along = to - from;
    for (double earliest = 0; before + 2 < std::ssize(draw.stops); ++before) {
        double first = infinity;
        for (const Cell one : draw.stops[before + 1]) {
            for (const Cell other : draw.stops[before + 1]) {
                const Point start = centre_of(one) - from;
                const Point side = as_point(other - one);
                double share = infinity;
                if (one == other && std::abs(cross(along, start)) <= 1e-9 * norm(along)) {
                    share = along == Point{} ? (start == Point{} ? 1 : infinity)
                                             : dot(start, along) / dot(along, along);
                } else if (norm(side) == 1 &&
                           cross(along, start) * cross(along, start + side) < 0) {
                    share = cross(start, side) / cross(along, side);
                }
                first = share >= earliest - 1e-12 && draw.is_open(one) && draw.is_open(other)
                            ? std::min(first, share)
                            : first;
            }
        }
        if (first > 1) {
            break;
        }
        earliest = along == Point{} ? 0 : first;
    }
    return before;
}

} // namespace corridor::testing
