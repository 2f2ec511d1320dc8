#include "route/price.hpp"

#include "plane/walk.hpp"

namespace corridor {
namespace {

/// Kahan-Babuska summation: a huge cell does not swallow the small ones after it.
class Sum {
  public:
    void add(double term) {
        const double total = m_total + term;
        m_lost += m_total >= term ? (m_total - total) + term : (term - total) + m_total;
        m_total = total;
    }
    double value() const { return m_total + m_lost; }

  private:
    double m_total = 0;
    double m_lost = 0;
};

class Pricer {
  public:
    Pricer(const CachedRaster& surface, const Pricing& pricing,
           const std::function<void(const Piece&)>& observe)
        : m_surface(surface), m_grid(surface.grid()), m_pricing(pricing), m_observe(observe) {}

    void add_segment(Point a, Point b) {
        const Point along = b - a;
        const auto add = [&](Cell cell, double from, double to) {
            add_piece({cell, a + along * from, a + along * to,
                       m_grid.scale(cell.y).length(along) * (to - from)});
            return true;
        };
        if (const Cell first = cell_at(a), last = cell_at(b);
            a == centre_of(first) && b == centre_of(last) && m_grid.contains(first) &&
            m_grid.contains(last) &&
            (along.x == 0 || along.y == 0 || std::abs(along.x) == std::abs(along.y))) {
            add_steps(first, last);
        } else if (!(norm(along) <= longest_walk)) {
            add(m_grid.contains(first) ? last : first, 0, 1);
        } else {
            walk_segment(a, b, add);
        }
    }

    LinePrice finish() {
        m_price.cost = m_price.obstacle ? infinity : m_cost.value();
        m_price.length = m_length.value();
        return m_price;
    }

  private:
    static constexpr double longest_walk = 1e7; // more than any grid's diagonal

    /// Nearly every segment is a run of steps between neighbours, which needs no walk.
    void add_steps(Cell first, Cell last) {
        const Cell step{std::clamp(last.x - first.x, -1, 1), std::clamp(last.y - first.y, -1, 1)};
        const Point half = as_point(step) * 0.5;
        double length = m_grid.scale(first.y).length(half);
        add_piece({first, centre_of(first), centre_of(first) + half, length});
        for (Cell cell = first; cell != last;) {
            cell = cell + step;
            length = m_grid.has_one_scale() ? length : m_grid.scale(cell.y).length(half);
            const Point centre = centre_of(cell);
            add_piece({cell, centre - half, cell == last ? centre : centre + half,
                       cell == last ? length : 2 * length});
        }
    }

    [[gnu::always_inline]] void add_piece(Piece piece) {
        const bool first = m_price.cells == 0;
        const bool entered = first || piece.cell != m_cell;
        if (entered) {
            enter(piece.cell, first);
        }
        piece.weight = m_pricing.step_cost == StepCost::length
                           ? piece.length
                           : static_cast<double>(entered && !first);
        m_cost.add(piece.weight * m_value);
        m_length.add(piece.length);
        if (m_observe) {
            m_observe(piece);
        }
    }

    [[gnu::always_inline]] void enter(Cell cell, bool first) {
        m_value = m_surface.at(cell);
        if (!m_price.obstacle) {
            if (m_value == infinity) {
                m_price.obstacle = Obstacle{kind_of_barrier(cell), cell};
            } else if (!first && !corner_is_open(m_surface, m_cell, cell, m_pricing.corners)) {
                m_price.obstacle = Obstacle{Obstacle::Kind::corner, cell};
            }
        }
        m_cell = cell;
        ++m_price.cells;
    }

    [[gnu::cold]] Obstacle::Kind kind_of_barrier(Cell cell) const {
        if (!m_grid.contains(cell)) {
            return Obstacle::Kind::off_raster;
        }
        return m_surface.corridor() && !m_surface.corridor()->contains(cell)
                   ? Obstacle::Kind::outside_corridor
                   : Obstacle::Kind::impassable;
    }

    const CachedRaster& m_surface;
    const Grid& m_grid;
    Pricing m_pricing;
    const std::function<void(const Piece&)>& m_observe;
    LinePrice m_price;
    Sum m_cost;
    Sum m_length;
    Cell m_cell;
    double m_value = 0;
};

} // namespace

LinePrice price_line(const CachedRaster& surface, std::span<const Point> line,
                     const Pricing& pricing, const std::function<void(const Piece&)>& observe) {
    Pricer pricer(surface, pricing, observe);
    if (line.size() == 1) {
        pricer.add_segment(line[0], line[0]);
    }
    for (std::size_t index = 1; index < line.size(); ++index) {
        pricer.add_segment(line[index - 1], line[index]);
        checkpoint();
    }
    return pricer.finish();
}

std::string describe(const Obstacle& obstacle, const Grid& grid) {
    const std::string place = grid.describe(obstacle.cell);
    switch (obstacle.kind) {
    case Obstacle::Kind::off_raster:
        return "leaves the raster at " + place;
    case Obstacle::Kind::outside_corridor:
        return "leaves the corridor at " + place;
    case Obstacle::Kind::corner:
        return "cuts the corner of barred ground at " + place;
    default:
        return "crosses impassable ground at " + place;
    }
}

} // namespace corridor
