#include "search/model/grade.hpp"

#include "plane/interpolate.hpp"
#include "plane/walk.hpp"
#include "route/limits.hpp"
#include "search/model/step_kernel.hpp"

#include <array>

namespace corridor {
namespace {

class Grade : public ObjectiveTerm {
  public:
    Grade(CachedRasterPtr heights, double max_grade, double cost)
        : m_heights(std::move(heights)),
          m_price{std::min(max_grade * (1 + limit_tolerance / 2) / 10, 1e100), cost} {}

    bool is_directed() const override { return false; }
    bool charges() const override { return m_price.cost > 0; }

    double leg(const Leg& leg) const override {
        return is_centre(leg.from) && is_centre(leg.to)
                   ? between(cell_at(leg.from), cell_at(leg.to))
                   : between(leg.from, leg.to);
    }

    StepPricer step_pricer() const override {
        return [this, heights = TileValues()](const Window& cells,
                                              std::span<const TileSteps> steps) mutable {
            m_heights->read_padded(cells, {heights.data(), tile_side});
            for (const TileSteps& move : steps) {
                add_to(move, heights, cells.top);
            }
        };
    }

  private:
    double between(Cell from, Cell to) const {
        const CachedRaster& heights = *m_heights;
        const int count = station_count(to - from);
        const Point step = as_point(to - from) * (1.0 / std::max(count, 1));
        double before = heights.at(from);
        double total = before < infinity ? 0 : infinity;
        Stations stations(to - from);
        const Grid& grid = heights.grid();
        const bool varies = !grid.has_one_scale();
        double run = grid.scale(from.y).length(step);
        for (int index = 1; index <= count && total < infinity; ++index) {
            const Station station = stations.next();
            const double height =
                station.height(heights.at(from + station.under), heights.at(from + station.other));
            if (varies) {
                const Point place = centre_of(from) + step * index;
                run = grid.distance(place - step, place);
            }
            total += m_price.of(height - before, run);
            before = height;
        }
        return total;
    }

    double between(Point from, Point to) const {
        const auto height_at = [this](Point place) {
            return interpolate(place, [this](Cell cell) { return m_heights->at(cell); });
        };
        // So that the rounding of a written line's coordinates cannot take it over the limit.
        constexpr double margin = 1e-6;
        const Point along = to - from;
        const int count =
            std::max(-index_of(graze - std::max(std::abs(along.x), std::abs(along.y))), 1);
        const Point step = along * (1.0 / count);
        double before = height_at(from);
        double total = 0;
        for (int index = 1; index <= count && total < infinity; ++index) {
            const Point place = index == count ? to : from + step * index;
            const double run = m_heights->grid().distance(place - step, place);
            const double rise = height_at(place) - before;
            total += m_price.of(std::abs(rise) > 1e-11 ? rise * (1 + margin) : rise * 0, run) /
                     ((1 + margin) * (1 + margin));
            before += rise;
        }
        return total;
    }

    void add_to(const TileSteps& steps, const TileValues& heights, int first_row) const {
        const Grid& grid = m_heights->grid();
        const Cell move = steps.stencil.move;
        const int count = station_count(move);
        const Point step = as_point(move) * (1.0 / count);
        steps.for_each_scale(grid, [&](int top, int bottom) {
            PieceValues runs{};
            Point place = centre_of({0, first_row + top - move.y});
            for (int index = 0; index < count; ++index, place = place + step) {
                runs[index] = grid.has_one_scale() ? grid.scale(0).length(step)
                                                   : grid.distance(place, place + step);
            }
            add_grades(steps, top, bottom, heights, runs, m_price);
        });
    }

    CachedRasterPtr m_heights;
    GradePrice m_price;
};

} // namespace

TermPtr grade_term(CachedRasterPtr heights, double max_grade, double cost) {
    return std::make_shared<Grade>(std::move(heights), max_grade, cost);
}

} // namespace corridor
