#include "routing/place.hpp"

#include "grid/burn.hpp"
#include "plane/capsule.hpp"
#include "route/chainage.hpp"
#include "search/tiled/cheapest.hpp"
#include "search/tiled/totals.hpp"

#include <fmt/format.h>
#include <utility>

namespace corridor {
namespace {

using CellTest = std::function<bool(Cell)>;

void burn_within(const Shape& shape, double radius, const Grid& grid, const SpanSink& sink) {
    for_each_part(shape,
                  [&](const Line& part) { burn_near(part, radius, grid, grid.window(), sink); });
}

double distance_to(const Shape& shape, Cell cell, const Grid& grid) {
    double least = infinity;
    for_each_part(shape, [&](const Line& part) {
        for (std::size_t at = 0; at < part.size(); ++at) {
            const Point along = part[std::min(at + 1, part.size() - 1)] - part[at];
            least =
                std::min(least, distance_to_segment(grid.ground_offset(part[at], centre_of(cell)),
                                                    grid.scale(cell.y).metres(along)));
        }
    });
    return least;
}

/// The nearest usable cell to a point, or the first ring of them round a line or an area.
Path nearest_cells(const Shape& shape, const Grid& grid, double distance, const CellTest& usable) {
    const bool point = !shape.points.empty();
    Path found;
    // Growing discs keep a generous distance from reading the whole raster.
    for (double radius = 0; found.empty() && radius < distance;) {
        radius = std::min(distance, point ? 2 * radius + grid.cell_size()
                                          : 1.25 * radius + grid.cell_size() / 2);
        burn_within(shape, radius, grid, [&](int y, Span span) {
            for (int x = span.left; x < span.right; ++x) {
                if (usable({x, y})) {
                    found.push_back({x, y});
                }
            }
        });
    }
    if (point && !found.empty()) {
        return {*std::min_element(found.begin(), found.end(), [&](Cell a, Cell b) {
            return distance_to(shape, a, grid) < distance_to(shape, b, grid);
        })};
    }
    return found;
}

void snap(Place& place, const CachedRaster& surface, double distance, const CellTest& preferred) {
    const Grid& grid = surface.grid();
    Region::Builder all;
    for (Place::Part& part : place.parts) {
        part.cells = part.under;
        part.unplaced = 0;
        part.moved = 0;
        for (const Shape& shape : part.stranded) {
            Path near = nearest_cells(shape, grid, distance, [&](Cell cell) {
                return surface.passable(cell) && (!preferred || preferred(cell));
            });
            if (near.empty() && preferred) {
                near = nearest_cells(shape, grid, distance,
                                     [&](Cell cell) { return surface.passable(cell); });
            }
            if (near.empty()) {
                ++part.unplaced;
                continue;
            }
            Region::Builder cells;
            cells.add(part.cells);
            std::for_each(near.begin(), near.end(), [&](Cell cell) { cells.add(cell); });
            part.cells = cells.build();
            if (const double moved = distance_to(shape, near.front(), grid); moved > part.moved) {
                part.moved = moved;
                part.moved_to = near.front();
            }
        }
        all.add(part.cells);
    }
    place.cells = all.build();
}

/// Every cell that the place could come to have.
Region within_reach(const Place& place, const Grid& grid, double distance) {
    Region::Builder cells;
    for (const Place::Part& part : place.parts) {
        cells.add(part.under);
        for (const Shape& shape : part.stranded) {
            burn_within(shape, distance, grid, [&](int y, Span span) { cells.add(y, span); });
        }
    }
    return cells.build();
}

bool has_moved(const Place& place) {
    return std::any_of(place.parts.begin(), place.parts.end(),
                       [](const Place::Part& part) { return part.moved > 0; });
}

} // namespace

Objective joining(const Objective& objective, const std::vector<Line>& lines, const Region& cells) {
    Design design = objective.design();
    design.crossings = design.crossings.joining(lines, cells);
    return design.crossings == objective.design().crossings
               ? objective
               : objective.with_design(std::move(design));
}

Objective joining(const Objective& objective, const Place& place) {
    std::vector<Line> lines;
    for (const Place::Part& part :
         objective.design().crossings.lines ? place.parts : std::span<const Place::Part>()) {
        std::ranges::copy(part.lines, std::back_inserter(lines));
    }
    return joining(objective, lines, place.cells);
}

Objective joining(const Objective& objective, const Route& route) {
    const Chainage chainage(route.line, objective.grid());
    Objective joined = objective;
    for (std::size_t end = 0; end < 2; ++end) {
        if (const std::optional<double> metres = route.joins.at(end)) {
            joined =
                joining(joined, {{chainage.at(end == 0 ? *metres : chainage.length() - *metres)}},
                        Region(cell_at(end == 0 ? route.line.front() : route.line.back())));
        }
    }
    return joined;
}

std::vector<Place::Part> patches_of(const Place::Part& part) {
    Region::Builder touched;
    touched.add(part.cells);
    touched.add(part.barred);
    std::vector<Place::Part> patches;
    for (const Region& patch :
         part.may_have_patches ? touched.build().patches() : std::vector<Region>()) {
        Place::Part piece{.id = part.id,
                          .name =
                              fmt::format("{}.{}", text_of(part.known_as()), patches.size() + 1)};
        piece.under = piece.cells = patch.within(part.cells);
        std::ranges::copy_if(part.points, std::back_inserter(piece.points),
                             [&](Point point) { return patch.contains(cell_at(point)); });
        std::ranges::copy_if(part.lines, std::back_inserter(piece.lines), [&](const Line& line) {
            return patch.meets(bounds_of({line, {}, {}}).cells());
        });
        if (!piece.cells.empty()) {
            patches.push_back(std::move(piece));
        }
    }
    return patches.size() > 1 ? patches : std::vector{part};
}

Place in_patches(Place place, bool of_every_part, const Context& context) {
    for (const Place::Part& part : of_every_part || place.is_mask ? std::exchange(place.parts, {})
                                                                  : std::vector<Place::Part>()) {
        std::ranges::move(patches_of(part), std::back_inserter(place.parts));
    }
    if (place.is_mask && place.parts.size() > 1) {
        for (std::int64_t id = 0; Place::Part & part : place.parts) {
            part.name = part.id = ++id;
        }
        context.inform(fmt::format("{} is a mask of {} separate patches, and each is a place.",
                                   place.name, place.parts.size()));
    }
    return place;
}

std::vector<Region> cells_of(std::span<const Place> places) {
    std::vector<Region> stops;
    for (const Place& place : places) {
        stops.push_back(place.cells);
    }
    return stops;
}

std::vector<Via> vias_in(std::span<const Region> places) {
    std::vector<Via> vias;
    for (const Region& place : places) {
        vias.push_back({std::make_shared<Region>(place)});
    }
    return vias;
}

void mark_ends(std::vector<Route>& routes, const Place& from, const Place& to) {
    const auto id_at = [](const Place& place, Point point) {
        const auto part =
            std::find_if(place.parts.begin(), place.parts.end(), [&](const Place::Part& one) {
                return one.cells.contains(cell_at(point)) ||
                       std::ranges::count(one.points, point) > 0;
            });
        return part != place.parts.end() ? std::optional(part->known_as()) : std::nullopt;
    };
    for (Route& route : from.is_file || to.is_file ? routes : std::span<Route>()) {
        route.from_id = id_at(from, route.line.front());
        route.to_id = id_at(to, route.line.back());
    }
}

void snap_to_nearest(Place& place, const CachedRaster& surface, double distance) {
    snap(place, surface, distance, nullptr);
}

void snap_places(std::span<Place> places, const Objective& objective, double distance) {
    const Grid& grid = objective.grid();
    const StepModel& model = objective.model();
    bool any_moved = false;
    bool only_points = places.size() > 1;
    for (Place& place : places) {
        snap_to_nearest(place, objective.surface(), distance);
        any_moved = any_moved || has_moved(place);
        only_points = only_points && (!has_moved(place) || place.cells.size() == 1);
    }
    if (!any_moved || (only_points && cheapest_path_via(model, cells_of(places)))) {
        return;
    }

    std::vector<Region> reach;
    for (const Place& place : places) {
        reach.push_back(within_reach(place, grid, distance));
    }
    if (places.size() == 1) {
        reach.push_back(burnt_region(
            [&](const SpanSink& sink) { reach[0].for_each_gap(grid.window(), sink); }));
    }
    const std::vector<CachedRasterPtr> onward = onward_totals(model, reach, infinity);
    for (std::size_t stop = 0; stop < places.size(); ++stop) {
        if (!has_moved(places[stop])) {
            continue;
        }
        std::optional<CachedRaster> behind;
        if (stop > 0) {
            behind.emplace(
                accumulated_cost(model, Direction::forward, places[stop - 1].cells, infinity));
        }
        snap(places[stop], objective.surface(), distance, [&](Cell cell) {
            return (stop == onward.size() || onward[stop]->passable(cell)) &&
                   (!behind || behind->passable(cell));
        });
    }
}

} // namespace corridor
