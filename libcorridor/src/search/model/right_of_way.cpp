#include "search/model/terms.hpp"

#include "base/range.hpp"
#include "plane/capsule.hpp"
#include "search/model/barrier_map.hpp"

#include <array>

namespace corridor {
namespace {

/// Whether any of a cell's square is within `clearance` metres of a leg.
bool is_too_near(Cell square, const Leg& leg, double clearance, const CellScale& scale) {
    const Point along = scale.metres(leg.to - leg.from);
    const Point middle = centre_of(square) - leg.from;
    // Most are well to one side of its line.
    const double half_square =
        (std::abs(cross(along, scale.column)) + std::abs(cross(along, scale.row))) / 2;
    if (const double aside = std::abs(cross(along, scale.metres(middle))) - half_square;
        aside > 0 && aside * aside > clearance * clearance * dot(along, along)) {
        return false;
    }
    const std::array<Point, 4> corners{
        scale.metres(middle + Point{-0.5, -0.5}), scale.metres(middle + Point{0.5, -0.5}),
        scale.metres(middle + Point{0.5, 0.5}), scale.metres(middle + Point{-0.5, 0.5})};
    double gap = square == cell_at(leg.from) ? 0 : infinity;
    for (std::size_t index = 0; index < corners.size(); ++index) {
        const Point corner = corners[index];
        const Point side = corners[(index + 1) % corners.size()] - corner;
        const bool crosses = cross(along, corner) * cross(along, corner + side) < 0 &&
                             cross(side, corner) * cross(side, corner - along) < 0;
        gap = std::min({gap, crosses ? 0 : distance_to_segment(corner, along),
                        distance_to_segment(corner * -1, side),
                        distance_to_segment(along - corner, side)});
    }
    return gap < clearance * (1 - limit_tolerance / 2);
}

/// A scale no larger than that of any row of `area`, with which no gap is overestimated.
CellScale smallest_scale(const Grid& grid, const Window& area) {
    CellScale smallest = grid.scale(area.top);
    for (const int row : {(area.top + area.bottom) / 2, area.bottom - 1}) {
        const CellScale& scale = grid.scale(row);
        smallest.column =
            norm(scale.column) < norm(smallest.column) ? scale.column : smallest.column;
        smallest.row = norm(scale.row) < norm(smallest.row) ? scale.row : smallest.row;
    }
    return smallest;
}

/// The cells, as offsets, whose squares lie nearer than `clearance` to a move.
Region footprint_of(Cell move, double clearance, const CellScale& scale) {
    const Window near =
        Window::of({}).joined(Window::of(move)).grown(cell_at(scale.reach(clearance)) + Cell{1, 1});
    Region::Builder cells;
    for (int y = near.top; y < near.bottom; ++y) {
        for (int x = near.left; x < near.right; ++x) {
            if (is_too_near({x, y}, Leg::between({}, move), clearance, scale)) {
                cells.add({x, y});
            }
        }
    }
    return cells.build();
}

/// Bars the steps whose footprints hold an impassable cell.
class Clearance {
  public:
    Clearance(const CachedRaster& ground, double clearance)
        : m_ground(ground), m_clearance(clearance) {}

    void operator()(const Window& cells, std::span<const TileSteps> steps) {
        fit_footprints(cells, steps);
        Window area = cells;
        for (const Region& footprint : m_footprints) {
            const Window& bounds = footprint.bounds();
            area = area.joined(cells.grown(
                {std::max(-bounds.left, bounds.right), std::max(-bounds.top, bounds.bottom)}));
        }
        const Window counted{area.left, area.top, area.right + 1, area.bottom};
        const std::vector<int> counts = barriers_to_the_left(counted);
        for (std::size_t move = 0; move < steps.size() && !counts.empty(); ++move) {
            const Region& footprint = m_footprints[move];
            steps[move].for_each_row([&](Cell start, double* out, int count) {
                footprint.for_each_span(footprint.bounds(), [&](int y, Span span) {
                    const int* row = &counts[counted.offset(cells.origin() + start + Cell{0, y})];
                    for (int x = 0; x < count; ++x) {
                        out[x] = row[x + span.right] == row[x + span.left] ? out[x] : infinity;
                    }
                });
            });
        }
    }

  private:
    void fit_footprints(const Window& cells, std::span<const TileSteps> steps) {
        const Grid& grid = m_ground.grid();
        if (!m_footprints.empty() && (grid.has_one_scale() || m_footprints_top == cells.top)) {
            return;
        }
        const CellScale scale = smallest_scale(grid, cells.grown(grid.reach(m_clearance, cells)));
        m_footprints.clear();
        m_footprints_top = cells.top;
        for (const TileSteps& move : steps) {
            m_footprints.push_back(footprint_of(move.stencil.move, m_clearance, scale));
        }
    }

    /// How many impassable cells lie left of each cell in its row; empty if there is none at all.
    std::vector<int> barriers_to_the_left(const Window& area) const {
        const Window known = area.clipped(m_ground.grid().window());
        const std::vector<double> ground = m_ground.values(known);
        if (std::find(ground.begin(), ground.end(), infinity) == ground.end()) {
            return {};
        }
        std::vector<int> counts(area.size());
        for (int y = known.top; y < known.bottom; ++y) {
            int* row = &counts[area.offset({area.left, y})];
            for (int x = area.left; x + 1 < area.right; ++x, ++row) {
                row[1] = row[0] + static_cast<int>(known.contains({x, y}) &&
                                                   ground[known.offset({x, y})] == infinity);
            }
        }
        return counts;
    }

    const CachedRaster& m_ground;
    double m_clearance;
    std::vector<Region> m_footprints;
    int m_footprints_top = 0;
};

class RightOfWay : public ObjectiveTerm {
  public:
    RightOfWay(CachedRasterPtr ground, double width)
        : m_ground(std::move(ground)), m_width(width), m_barriers(m_ground),
          m_reach(m_ground->grid().scale(0).reach(width / 2)) {}

    bool is_directed() const override { return false; }
    bool charges() const override { return true; }

    CachedRasterPtr repriced(CachedRasterPtr ground) const override {
        return strip_mean(std::move(ground), m_ground, m_width);
    }

    double leg(const Leg& leg) const override {
        const Grid& grid = m_ground->grid();
        const double clearance = m_width / 2;
        const auto price = [&](Point reach, auto scale_at) {
            const auto is_in_the_way = [&](Cell barrier) {
                return is_too_near(barrier, leg, clearance, scale_at(barrier));
            };
            return m_barriers.any_near(leg.from, leg.to, reach, is_in_the_way) ? infinity : 0;
        };
        if (grid.has_one_scale()) {
            return price(m_reach, [&](Cell) { return grid.scale(0); });
        }
        const Window ends = Window::of(cell_at(leg.from)).joined(Window::of(cell_at(leg.to)));
        const Cell reach = grid.reach(clearance, ends) + Cell{1, 1};
        return price(as_point(reach), [&](Cell barrier) {
            return smallest_scale(grid, Window::of(barrier).grown(reach));
        });
    }

    StepPricer step_pricer() const override { return Clearance(*m_ground, m_width / 2); }

  private:
    CachedRasterPtr m_ground;
    double m_width;
    BarrierMap m_barriers;
    Point m_reach; // of half the width, in columns and rows, if all have one size
};

} // namespace

TermPtr right_of_way_term(CachedRasterPtr ground, double width) {
    return std::make_shared<RightOfWay>(std::move(ground), width);
}

} // namespace corridor
