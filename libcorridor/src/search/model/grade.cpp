#include "search/model/terms.hpp"

#include "base/range.hpp"
#include "search/model/leg_heights.hpp"
#include "search/model/step_kernel.hpp"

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
        const Grid& grid = m_heights->grid();
        LegHeights heights(*m_heights, leg);
        const bool is_on_centres = heights.is_on_centres();
        const int count = std::max(heights.steps(), is_on_centres ? 0 : 1);
        const Point step = (leg.to - leg.from) * (1.0 / std::max(count, 1));
        const bool has_one_run = is_on_centres && grid.has_one_scale();
        const double usual_run = grid.scale(0).length(step);
        double total = heights.is_in_void() ? infinity : 0;
        for (int index = 1; index <= count && total < infinity; ++index) {
            const Point place = index == count && !is_on_centres ? leg.to : leg.from + step * index;
            const double run = has_one_run ? usual_run : grid.distance(place - step, place);
            const double rise = heights.rise_to(place);
            total += is_on_centres ? m_price.of(rise, run) : price_with_margin(rise, run);
        }
        return total;
    }

    /// A leg is somewhere at least as steep as from end to end.
    std::function<bool(Cell, Cell)> quick_refusal() const override {
        if (!m_heights->grid().has_one_scale()) {
            return nullptr;
        }
        constexpr double rounding = 1 + 1e-9;
        return [&heights = *m_heights, scale = m_heights->grid().scale(0),
                most = m_price.most_tens / 10 * rounding](Cell from, Cell to) {
            const double rise = heights.at(to) - heights.at(from);
            const Point run = scale.metres(as_point(to - from));
            return rise * rise > most * most * dot(run, run);
        };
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
    /// Off the centres of cells, the rounding of a written line must not take it over the limit.
    double price_with_margin(double rise, double run) const {
        constexpr double margin = 1 + 1e-6;
        constexpr double level = 1e-11; // what interpolating level ground can leave
        return m_price.of(std::abs(rise) > level ? rise * margin : rise * 0, run) /
               (margin * margin);
    }

    void add_to(const TileSteps& steps, const TileValues& heights, int first_row) const {
        const Grid& grid = m_heights->grid();
        const Cell move = steps.stencil.move;
        const int count = sample_count(move);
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
