#include "facility/terrain.hpp"

#include "plane/interpolate.hpp"
#include "plane/walk.hpp"

#include <algorithm>

namespace corridor {

Point Overlay::Lattice::at(Point pixel) const {
    const Point place{pixel.x / spacing.x, pixel.y / spacing.y};
    const Cell node{std::clamp(index_of(place.x), 0, nodes.right - 2),
                    std::clamp(index_of(place.y), 0, nodes.bottom - 2)};
    const Point share = place - as_point(node);
    const auto in_row = [&](Cell first) {
        return places[nodes.offset(first)] * (1 - share.x) +
               places[nodes.offset(first) + 1] * share.x;
    };
    return in_row(node) * (1 - share.y) + in_row(node + Cell{0, 1}) * share.y;
}

Overlay::Overlay(CachedRasterPtr raster, const Grid& grid, const Conversion& convert)
    : m_raster(std::move(raster)) {
    const Grid& cells = m_raster->grid();
    const Point size = as_point({grid.columns(), grid.rows()});
    if (convert) {
        constexpr double usual_spacing =
            200; // metres, between which the error is about a millimetre
        constexpr int most_spaces = 700;
        const auto spaces = [&](double pixels) {
            return std::min(index_of(pixels * grid.cell_size() / usual_spacing) + 1, most_spaces);
        };
        Lattice lattice{{0, 0, spaces(size.x) + 1, spaces(size.y) + 1},
                        {size.x / spaces(size.x), size.y / spaces(size.y)}};
        for_each_cell(lattice.nodes, [&](Cell node) {
            lattice.places.push_back(
                grid.to_map(Point{node.x * lattice.spacing.x, node.y * lattice.spacing.y}));
        });
        convert(lattice.places);
        for (Point& place : lattice.places) {
            constexpr Point nowhere{-1e7, -1e7};
            place = std::isfinite(place.x + place.y) ? cells.to_pixel(place) : nowhere;
        }
        m_lattice = std::make_shared<Lattice>(std::move(lattice));
    } else if (!cells.has_cells_of(grid)) {
        m_origin = cells.to_pixel(grid.to_map(Point()));
        m_to_own = {(cells.to_pixel(grid.to_map(Point{size.x, 0})) - m_origin) * (1 / size.x),
                    (cells.to_pixel(grid.to_map(Point{0, size.y})) - m_origin) * (1 / size.y)};
    }
}

double Terrain::at(Point pixel) const {
    const CachedRaster& heights = raster();
    const Point place = own(pixel);
    const Cell corner = cell_at(place - Point{0.5, 0.5});
    const Point share = place - centre_of(corner);
    const std::array<double, 4> square = heights.square_at(corner);
    const double top = square[0] * (1 - share.x) + square[1] * share.x;
    const double bottom = square[2] * (1 - share.x) + square[3] * share.x;
    const double height = top + (bottom - top) * share.y;
    return std::isfinite(height) ? height
                                 : interpolate(place, [&](Cell cell) { return heights.at(cell); });
}

double Terrain::near(Point pixel) const {
    constexpr double least_reach = 5; // metres
    double height = at(pixel);
    if (height == infinity) {
        const Grid& grid = raster().grid();
        const Point place = own(pixel);
        double nearest = std::max(least_reach, cell_size());
        const Window middle = Window::of(cell_at(place));
        for_each_cell(middle.grown(grid.reach(nearest, middle)), [&](Cell cell) {
            if (const double metres = grid.distance(place, centre_of(cell));
                metres < nearest && raster().passable(cell)) {
                nearest = metres;
                height = raster().at(cell);
            }
        });
    }
    return height;
}

std::set<std::string> Overlays::names() const {
    std::set<std::string> found;
    for (std::size_t index = 0; const auto* overlay : {&footprint, &obstacles}) {
        if (const char* name = overlay_names.at(index++); overlay->has_value()) {
            found.insert(name);
        }
    }
    return found;
}

std::vector<std::string> Overlays::wanting_for(const Design& design) const {
    std::vector<std::string> wanting;
    std::ranges::set_difference(design.overlays, names(), std::back_inserter(wanting));
    return wanting;
}

double BuildingGround::footprint_cost(Point from, Point to) const {
    double sum = 0;
    if (footprint && from != to) {
        walk_segment(footprint->own(from), footprint->own(to),
                     [&](Cell cell, double enter, double leave) {
                         sum += footprint->raster().at(cell) * (leave - enter);
                         return sum < infinity;
                     });
        sum *= grid.distance(from, to);
    }
    return sum;
}

std::vector<ClearedCrossing> BuildingGround::cleared_crossings(Point from, Point to) const {
    std::vector<ClearedCrossing> found;
    if (lines && lines->has_clearances()) {
        lines->for_each_along(from, to, [&](const CrossingIndex::Segment& segment) {
            const double clearance = lines->terms()[segment.terms].clearance;
            const auto share_of = [&](Point place) {
                return dot(place - from, to - from) / dot(to - from, to - from);
            };
            const auto is_in_line = [&](Point place) {
                return std::abs(cross(place - from, to - from)) < graze * norm(to - from);
            };
            if (clearance > 0 && is_in_line(segment.from) && is_in_line(segment.to())) {
                // A line that is followed is cleared all the way.
                const auto [first, last] =
                    std::minmax({share_of(segment.from), share_of(segment.to())});
                if (first <= 1 && last >= 0) {
                    found.insert(found.end(), {{std::max(first, 0.0), clearance},
                                               {std::min(last, 1.0), clearance}});
                }
            } else if (const std::optional<double> share = segment.share_of_leg(from, to);
                       clearance > 0 && share) {
                found.push_back({*share, clearance});
            }
        });
    }
    return found;
}

} // namespace corridor
