#include "search/model/change.hpp"

#include "grid/burn.hpp"
#include "plane/walk.hpp"
#include "route/overlap.hpp"

namespace corridor {

ChangeCharge::ChangeCharge(const Line& line, const Line& polygon, double per_metre, Grid grid)
    : m_grid(std::move(grid)), m_per_metre(per_metre),
      m_near(region_near(vertices_of(line), m_grid.cell_size(), m_grid)) {
    const Line corners = vertices_of(polygon);
    for (std::size_t at = 1; at < corners.size(); ++at) {
        add_segment(corners[at - 1], corners[at], longest_extension);
    }
    // What the polygon does not hold are the chords of arcs.
    for (std::size_t at = 1; at < line.size() && line != polygon; ++at) {
        if (const Leg piece{line[at - 1], line[at]}; ChangeCharge::leg(piece) > 0) {
            add_segment(piece.from, piece.to, 0);
        }
    }
}

void ChangeCharge::add_segment(Point from, Point to, double extension) {
    // A line may have thousands of segments in a cell. No search draws so finely, and to list them
    // would slow the price of every leg.
    constexpr double shortest_kept = 0.03; // cells
    constexpr double shortest_extended = 0.4;
    const double length = norm(to - from);
    if (length < shortest_kept) {
        return;
    }
    const Point beyond = (to - from) * (length < shortest_extended ? 0 : extension / length);
    walk_segment(from - beyond, to + beyond, [&](Cell cell, double, double) {
        m_by_cell[key_of(cell)].push_back(m_segments.size());
        return true;
    });
    m_segments.push_back({from, to});
}

double ChangeCharge::leg(const Leg& leg) const {
    const Point along = leg.to - leg.from;
    const double length = norm(along);
    if (length == 0) {
        return 0;
    }
    constexpr double tolerance = 1e-4; // cells
    // A leg that keeps any of a segment runs along that segment's line from its start. A point a
    // little way on is inside a cell of that line, even where the start is on a cell's edge.
    const auto listed =
        m_by_cell.find(key_of(cell_at(leg.from + along * std::min(tolerance / length, 0.5))));
    double kept = 0;
    for (const std::size_t index :
         listed != m_by_cell.end() ? listed->second : std::span<const std::size_t>()) {
        const Point origin = m_segments[index].from;
        const double span = norm(m_segments[index].to - origin);
        const Point way = (m_segments[index].to - origin) * (1 / span);
        if (std::abs(cross(way, leg.from - origin)) < tolerance &&
            std::abs(cross(way, leg.to - origin)) < tolerance) {
            const auto [low, high] =
                std::minmax({dot(way, leg.from - origin), dot(way, leg.to - origin)});
            kept += std::max(std::min(high, span) - std::max(low, 0.0), 0.0);
        }
    }
    return kept > length - tolerance
               ? 0
               : m_per_metre * m_grid.distance(leg.from, leg.to) * (1 - kept / length);
}

StepPricer ChangeCharge::step_pricer() const {
    return [this](const Window& cells, std::span<const TileSteps> steps) {
        std::array<bool, tile_cells> is_near{};
        m_near.for_each_cell(
            cells, [&](Cell cell) { is_near[tile_offset(cell - cells.origin())] = true; });
        for (const TileSteps& move : steps) {
            const Cell step = move.stencil.move;
            move.for_each_row([&](Cell start, double* out, int count) {
                const Cell first = cells.origin() + start;
                const double whole =
                    m_per_metre * m_grid.distance(centre_of(first), centre_of(first + step));
                const bool* near = &is_near[tile_offset(start)];
                for (int x = 0; x < count; ++x) {
                    const Cell from = first + Cell{x, 0};
                    out[x] += near[x] && near[x + tile_offset(step)]
                                  ? leg(Leg::between(from, from + step))
                                  : whole;
                }
            });
        }
    };
}

RasterSourcePtr ChangeCharge::added_to(RasterSourcePtr ground) const {
    return computed_raster(m_grid, [ground = std::move(ground), near = m_near,
                                    amount = m_per_metre](const Window& window, Plane<double> out) {
        ground->read(window, out);
        near.for_each_gap(window, [&](int y, Span gap) {
            for (int x = gap.left; x < gap.right; ++x) {
                out[Cell{x, y} - window.origin()] += amount;
            }
        });
    });
}

} // namespace corridor
