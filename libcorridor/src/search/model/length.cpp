#include "search/model/terms.hpp"

#include "plane/walk.hpp"
#include "route/overlap.hpp"

namespace corridor {
namespace {

class Length : public ObjectiveTerm {
  public:
    Length(Grid grid, double per_metre) : m_grid(std::move(grid)), m_per_metre(per_metre) {}

    bool is_directed() const override { return false; }
    bool charges() const override { return true; }

    double leg(const Leg& leg) const override {
        double metres = 0;
        walk_segment(leg.from, leg.to, [&](Cell cell, double enter, double leave) {
            metres += m_grid.scale(cell.y).length(leg.to - leg.from) * (leave - enter);
            return true;
        });
        return m_per_metre * metres;
    }

    StepPricer step_pricer() const override {
        return [this](const Window& cells, std::span<const TileSteps> steps) {
            for (const TileSteps& move : steps) {
                move.for_each_row([&](Cell start, double* out, int count) {
                    const Cell from = cells.origin() + start;
                    const double added = leg(Leg::between(from, from + move.stencil.move));
                    std::for_each(out, out + count, [added](double& weight) { weight += added; });
                });
            }
        };
    }

  private:
    Grid m_grid;
    double m_per_metre;
};

} // namespace

TermPtr tie_breaking_term(const Grid& grid, const Path& route, double total, double share) {
    // On a route that costs nothing, the charges must still be above zero, but below any real cost.
    constexpr double next_to_nothing = 1e-100;
    const double length = std::max(ground_length(line_through(route), grid), grid.cell_size());
    return std::make_shared<Length>(grid, std::max(total * share / length, next_to_nothing));
}

} // namespace corridor
