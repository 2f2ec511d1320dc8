#include "routing/anchoring.hpp"

#include "corridor/grid/error.hpp"
#include "search/model/change.hpp"

#include <fmt/format.h>

namespace corridor {
namespace {

/// The line that the first or the last leg lies on, from that end outwards.
struct Ray {
    Point origin;
    Point direction;

    Point at(double cells) const { return origin + direction * cells; }
};

void add_required(Anchors& anchors, Point point, const Grid& grid) {
    const Cell cell = cell_on(grid, point);
    if (!anchors.add(cell, point) &&
        grid.distance(anchors.place_of(cell), point) > point_tolerance) {
        throw DataError(fmt::format(
            "the route must have a vertex at {} and at {}, which are in one cell of the cost "
            "raster. Leave one out, or use finer cells.",
            describe(grid.to_map(anchors.place_of(cell))), describe(grid.to_map(point))));
    }
}

std::vector<Ray> rays_of(const Objective& objective, std::span<const Region> stops,
                         Anchors& anchors) {
    std::vector<Ray> rays;
    const auto add = [&](std::optional<double> bearing, const Region& end, double sense,
                         const char* name) {
        if (!bearing) {
            return;
        }
        if (end.size() > 1) {
            throw DataError(fmt::format("--{0}-bearing needs one point to start from, and --{0} "
                                        "covers {1} cells. Give it as X,Y.",
                                        name, end.size()));
        }
        anchors.add(end.first(), centre_of(end.first()));
        rays.push_back({anchors.place_of(end.first()),
                        objective.grid().direction_of(*bearing, end.first().y) * sense});
    };
    add(objective.design().from_bearing, stops.front(), 1, "from");
    add(objective.design().to_bearing, stops.back(), -1, "to");
    return rays;
}

void suggest(Anchors& anchors, Point point, double reach) {
    if (anchors.add(cell_at(point), point) || anchors.place_of(cell_at(point)) == point) {
        anchors.always_tried.push_back({cell_at(point), reach});
    }
}

void add_rays(Anchors& anchors, const std::vector<Ray>& rays, const Objective& objective) {
    const Grid& grid = objective.grid();
    const double longest = grid.columns() + grid.rows();
    if (rays.size() == 2) { // one bend may serve both
        const Point between = rays[1].origin - rays[0].origin;
        const double sine = cross(rays[0].direction, rays[1].direction);
        const double first = cross(between, rays[1].direction) / sine;
        if (const double second = cross(between, rays[0].direction) / sine;
            first > 0 && second > 0 && first < longest) {
            suggest(anchors, rays[0].at(first), infinity);
        }
    }
    for (const Ray& ray : rays) {
        suggest(anchors, ray.origin, infinity);
        const double metres_a_cell = grid.scale(index_of(ray.origin.y)).length(ray.direction);
        const double least = std::max(
            (objective.design().min_leg + room_for_rounding) / metres_a_cell, shortest_free_leg);
        suggest(anchors, ray.at(least), least + 2);
    }
    // Outwards by turns, so that a cell which both pass goes to the nearer end.
    for (double done = shortest_free_leg; done < longest; done = 2 * done + 4) {
        for (const Ray& ray : rays) {
            anchors.add_along(ray.at(done), ray.at(2 * done + 4));
        }
    }
}

/// A bend on a leg, or on the line that the leg is drawn out to, keeps the rest of that leg.
void add_kept_legs(Anchors& anchors, const Line& kept) {
    for (const double extension : {0.0, ChangeCharge::longest_extension}) {
        for (std::size_t at = 1; at < kept.size(); ++at) {
            const Point along = kept[at] - kept[at - 1];
            if (norm(along) < shortest_free_leg) {
                continue;
            }
            const Point beyond = along * (std::min(extension, norm(along)) / norm(along));
            for (const Cell cell : anchors.add_along(kept[at - 1] - beyond, kept[at] + beyond)) {
                anchors.sometimes_tried.push_back({cell, norm(kept[at] - centre_of(cell)) + 2});
            }
        }
    }
}

} // namespace

Cell cell_on(const Grid& grid, Point pixel) {
    const Cell cell = cell_at(pixel);
    return {pixel.x == grid.columns() ? cell.x - 1 : cell.x,
            pixel.y == grid.rows() ? cell.y - 1 : cell.y};
}

bool is_finely_drawn(const Line& line, std::size_t vertex) {
    return vertex > 0 && vertex + 1 < line.size() &&
           std::max(norm(line[vertex] - line[vertex - 1]), norm(line[vertex + 1] - line[vertex])) <
               shortest_free_leg;
}

Line exact_ends_of(const Objective& objective, Line from, const Line& to) {
    from.insert(from.end(), to.begin(), to.end());
    return objective.settings().exact_ends ? from : Line();
}

std::vector<Region> stops_with_pins(std::vector<Region> stops, const Objective& objective) {
    const Grid& grid = objective.grid();
    const auto middle = [](const Region& stop) {
        const Window& bounds = stop.bounds();
        return Point{bounds.left + bounds.width() / 2.0, bounds.top + bounds.height() / 2.0};
    };
    for (const Point pin : objective.design().pins) {
        const Region cell(cell_on(grid, pin));
        if (std::ranges::count(stops, cell) > 0) {
            continue;
        }
        std::pair<double, std::ptrdiff_t> best{infinity, 1};
        for (std::ptrdiff_t at = 1; at < std::ssize(stops); ++at) {
            const Point from = middle(stops[at - 1]);
            const Point to = middle(stops[at]);
            best = std::min(
                best,
                {grid.distance(from, pin) + grid.distance(pin, to) - grid.distance(from, to), at});
        }
        stops.insert(stops.begin() + best.second, cell);
    }
    return stops;
}

Objective anchored(const Objective& objective, std::span<const Region> stops,
                   const GivenPoints& given) {
    const Grid& grid = objective.grid();
    const auto anchors = std::make_shared<Anchors>();
    for (const Point end : given.ends) {
        // Of a place's many points in one cell, any will do.
        const Cell cell = cell_on(grid, end);
        if (stops.front().contains(cell) && stops.back().contains(cell)) {
            add_required(*anchors, end, grid);
        } else if (stops.front().contains(cell) || stops.back().contains(cell)) {
            anchors->add(cell, end);
        }
    }
    for (const Point pin : objective.design().pins) {
        const Cell cell = cell_on(grid, pin);
        if (std::ranges::any_of(stops,
                                [cell](const Region& stop) { return stop.contains(cell); })) {
            add_required(*anchors, pin, grid);
        }
    }
    const std::vector<Ray> rays = rays_of(objective, stops, *anchors);
    if (anchors->empty() && given.bends.empty() && given.kept.empty()) {
        return objective;
    }
    for (const Region* end : {&stops.front(), &stops.back()}) { // or a line might draw it aside
        if (end->size() == 1) {
            anchors->add(end->first(), centre_of(end->first()));
        }
    }
    for (std::size_t at = 0; at < given.kept.size(); ++at) {
        const double leg =
            norm(given.kept[std::min(at + 1, given.kept.size() - 1)] - given.kept[at]);
        if (!is_finely_drawn(given.kept, at)) {
            suggest(*anchors, given.kept[at],
                    leg + std::min(leg, ChangeCharge::longest_extension) + 2);
        }
    }
    for (const Point bend : given.bends) {
        anchors->add(cell_at(bend), bend);
    }
    add_rays(*anchors, rays, objective);
    add_kept_legs(*anchors, given.kept);
    return objective.with_anchors(anchors);
}

} // namespace corridor
