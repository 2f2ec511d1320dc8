#include "stats/alignment.hpp"

#include "plane/capsule.hpp"
#include "plane/interpolate.hpp"
#include "plane/walk.hpp"
#include "route/overlap.hpp"

#include <numbers>
#include <utility>

namespace corridor {
namespace {

/// Calls visit(from, to) for equal steps along the line, none over `most` columns or rows.
template <typename Visit> void for_each_step(const Line& line, double most, Visit visit) {
    for (std::size_t index = 1; index < line.size(); ++index) {
        const Point start = line[index - 1];
        const Point along = line[index] - start;
        const double span = std::max(std::abs(along.x), std::abs(along.y)) / most;
        const int steps = std::max(-index_of(graze - span), span > 0 ? 1 : 0);
        Point from = start;
        for (int step = 1; step <= steps; ++step) {
            const Point to =
                step == steps ? line[index] : start + along * (static_cast<double>(step) / steps);
            visit(from, to);
            from = to;
        }
    }
}

/// The metres between a cell's square and a segment, which is zero if they meet.
double distance_to_cell(Cell cell, Point from, Point to, const Grid& grid) {
    const CellScale& scale = grid.scale(cell.y);
    const Point along = scale.metres(to - from);
    const Point corner = centre_of(cell) - Point{0.5, 0.5};
    const std::array<Point, 5> outline{{{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}}};
    double least = cell_at(from) == cell ? 0 : infinity;
    for (std::size_t side = 0; side < 4; ++side) {
        const Point start = scale.metres(corner + outline.at(side) - from);
        const Point edge = scale.metres(outline.at(side + 1) - outline.at(side));
        if (cross(along, start) * cross(along, start + edge) < 0 &&
            cross(edge, start) * cross(edge, start - along) < 0) {
            return 0;
        }
        least = std::min({least, distance_to_segment(start, along),
                          distance_to_segment(start * -1, edge),
                          distance_to_segment(along - start, edge)});
    }
    return least;
}

} // namespace

Alignment alignment_of(const Layout& layout) {
    Alignment alignment{std::ssize(layout.bends), 0, std::ranges::min(layout.legs)};
    for (const Bend& bend : layout.bends) {
        alignment.sharpest_turn = std::max(alignment.sharpest_turn, bend.deflection);
        alignment.smallest_radius = std::min(alignment.smallest_radius, bend.radius);
        alignment.has_arcs = alignment.has_arcs || bend.is_arc();
    }
    return alignment;
}

std::vector<SurveyPoint> survey_of(const Line& line, const Grid& grid,
                                   const CachedRaster* heights) {
    const auto height_at = [heights](Point place) {
        return heights == nullptr
                   ? infinity
                   : interpolate(place, [heights](Cell cell) { return heights->at(cell); });
    };
    std::vector<SurveyPoint> stations{{line.front(), 0, height_at(line.front())}};
    for_each_step(line, 1, [&](Point from, Point to) {
        const SurveyPoint& last = stations.back();
        const double run = grid.distance(from, to);
        SurveyPoint next{to, last.chainage + run, height_at(to)};
        if (last.height < infinity && next.height < infinity) {
            next.grade = 100 * (next.height - last.height) / run;
        }
        stations.push_back(next);
    });
    return stations;
}

Relief relief_of(const std::vector<SurveyPoint>& stations) {
    Relief relief;
    double before = infinity;
    double chainage = 0;
    for (const SurveyPoint& station : stations) {
        const double run = station.chainage - std::exchange(chainage, station.chainage);
        const double slope = station.grade < infinity ? station.grade / 100 : 0;
        relief.length += run * std::sqrt(1 + slope * slope);
        relief.squared_grades += run * 100 * slope * slope;
        if (station.height == infinity) {
            relief.first_void = relief.first_void.value_or(station.place);
            continue;
        }
        relief.lowest = std::min(relief.lowest, station.height);
        if (station.height > relief.highest.value) {
            relief.highest = {station.height, station.place};
        }
        if (station.grade < infinity) {
            (station.grade > 0 ? relief.climb : relief.descent) +=
                std::abs(station.height - before);
            if (std::abs(station.grade) > relief.steepest.value) {
                relief.steepest = {std::abs(station.grade), station.place};
            }
        }
        before = station.height;
    }
    return relief;
}

std::optional<Intrusion> first_intrusion(const Line& line, const CachedRaster& ground,
                                         double clearance) {
    const Grid& grid = ground.grid();
    std::optional<Intrusion> found;
    const auto examine = [&](Point from, Point to) {
        if (found) {
            return;
        }
        const Window step = Window::of(cell_at(from)).joined(Window::of(cell_at(to)));
        const Window near = step.grown(grid.reach(clearance, step)).clipped(grid.window());
        for (int y = near.top; y < near.bottom; ++y) {
            for (int x = near.left; x < near.right; ++x) {
                const double distance =
                    ground.passable({x, y}) ? infinity : distance_to_cell({x, y}, from, to, grid);
                if (distance < (found ? found->distance : clearance)) {
                    found = Intrusion{{x, y}, distance};
                }
            }
        }
    };
    if (line.size() == 1) {
        examine(line.front(), line.front());
    }
    for_each_step(vertices_of(line), std::max(4.0, clearance / grid.cell_size()), examine);
    return found;
}

} // namespace corridor
