#include "search/tiled/step_weights.hpp"

#include "base/invariant.hpp"

namespace corridor {

StepWeights::StepWeights(const StepModel& model, Direction direction)
    : m_model(model), m_direction(direction), m_costs(tile_cells),
      m_weights(static_cast<std::size_t>(model.neighbours) * tile_cells, infinity) {
    const auto moves = moves_for(model.neighbours);
    for (std::size_t move = 0; move < moves.size(); move += model.is_directed() ? 1 : 2) {
        m_priced.push_back({Stencil(moves[move]), &m_weights[move * tile_cells]});
    }
    for (const TermPtr& term : model.terms) {
        m_terms.push_back(term->step_pricer());
    }
}

void StepWeights::load(Cell origin) {
    const Window cells{origin.x, origin.y, origin.x + tile_side, origin.y + tile_side};
    m_model.costs->read_padded(cells, {m_costs.data(), tile_side});
    for (const TileSteps& steps : m_priced) {
        add_ground(steps, origin.y);
    }
    for (StepPricer& add_term : m_terms) {
        add_term(cells, m_priced);
    }
    const auto moves = moves_for(m_model.neighbours);
    for (std::size_t move = 0; move < moves.size(); move += 2) {
        // The way back ends where the way there starts.
        double* there = &m_weights[move * tile_cells];
        double* back = there + tile_cells;
        there += moves[move].y * tile_side + moves[move].x;
        if (m_priced.size() < moves.size()) {
            std::copy(there, back, back);
        } else if (m_direction == Direction::backward) {
            std::swap_ranges(there, back, back);
        }
    }
    CORRIDOR_ASSERT(
        std::all_of(m_weights.begin(), m_weights.end(), [](double weight) { return weight >= 0; }));
}

void StepWeights::add_ground(const TileSteps& steps, int top) const {
    const Stencil& stencil = steps.stencil;
    const Pricing& pricing = m_model.pricing;
    const Grid& grid = m_model.grid();
    const double usual_length = grid.scale(0).length(as_point(stencil.move));
    steps.for_each_row([&](Cell start, double* out, int count) {
        const auto costs_at = [&](Cell offset) {
            return &m_costs[tile_window.offset(start + offset)];
        };
        std::fill_n(out, count, 0);
        for (const auto& [cell, share] : stencil.pieces) {
            const double* costs = costs_at(cell);
            if (pricing.step_cost == StepCost::cell && cell == Cell{}) {
                for (int x = 0; x < count; ++x) {
                    out[x] = costs[x] < infinity ? out[x] : infinity;
                }
                continue;
            }
            double factor = 1;
            if (pricing.step_cost == StepCost::length) {
                factor = share *
                         (grid.has_one_scale()
                              ? usual_length
                              : grid.scale(top + start.y + cell.y).length(as_point(stencil.move)));
            }
            for (int x = 0; x < count; ++x) {
                out[x] += costs[x] * factor;
            }
        }
        for (const auto& [one, other] : stencil.corners) {
            const double* a = costs_at(one);
            const double* b = costs_at(other);
            const bool both = pricing.corners == Corners::both;
            for (int x = 0; x < count && pricing.corners != Corners::none; ++x) {
                out[x] = (both ? std::max(a[x], b[x]) : std::min(a[x], b[x])) < infinity ? out[x]
                                                                                         : infinity;
            }
        }
    });
}

} // namespace corridor
