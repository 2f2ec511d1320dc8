#include "search/tiled/step_weights.hpp"

#include "base/invariant.hpp"
#include "grid/simd_rows.hpp"
#include "search/model/step_kernel.hpp"

#include <algorithm>

namespace corridor {

StepWeights::StepWeights(const StepModel& model, Direction direction) : m_model(model) {
    // The way back ends where the way there starts, so its weights are the same ones shifted. The
    // gaps between the moves' weights are wide enough for that.
    constexpr std::size_t gap = 4 * tile_side;
    const auto moves = moves_for(model.neighbours);
    const bool is_directed = model.is_directed();
    const std::size_t values = gap + moves.size() / (is_directed ? 1 : 2) * (tile_cells + gap);
    m_weights = allocate_page(values * sizeof(double));
    auto* weights = static_cast<double*>(m_weights.get());
    fill_values(weights, values, infinity);
    for (std::size_t move = 0; move < moves.size(); move += is_directed ? 1 : 2) {
        double* own = weights + gap + m_priced.size() * (tile_cells + gap);
        m_priced.push_back({Stencil(moves[move]), own});
        if (!is_directed || direction == Direction::forward) {
            m_by_move[move] = own;
        }
        if (!is_directed || direction == Direction::backward) {
            m_by_move[move ^ 1U] = own + tile_offset(moves[move]);
        }
    }
    for (const TermPtr& term : model.terms) {
        m_terms.push_back(term->step_pricer());
    }
}

void StepWeights::load(Cell origin) {
    const Window cells{origin.x, origin.y, origin.x + tile_side, origin.y + tile_side};
    m_model.costs->read_padded(cells, {m_costs.data(), tile_side});
    for (const TileSteps& steps : m_priced) {
        price_ground(steps, origin.y);
    }
    for (StepPricer& add_term : m_terms) {
        add_term(cells, m_priced);
    }
    CORRIDOR_ASSERT(std::all_of(m_priced.begin(), m_priced.end(), [](const TileSteps& steps) {
        return std::all_of(steps.weights, steps.weights + tile_cells,
                           [](double weight) { return weight >= 0; });
    }));
}

void StepWeights::price_ground(const TileSteps& steps, int first_row) const {
    const Stencil& stencil = steps.stencil;
    const Grid& grid = m_model.grid();
    steps.for_each_scale(grid, [&](int top, int bottom) {
        PieceValues factors{};
        std::transform(stencil.pieces.begin(), stencil.pieces.end(), factors.begin(),
                       [&](const Stencil::Share& piece) {
                           const int row = first_row + top - stencil.move.y + piece.cell.y;
                           return m_model.pricing.step_cost == StepCost::length
                                      ? piece.share * grid.scale(row).length(as_point(stencil.move))
                                      : static_cast<double>(piece.cell != Cell{});
                       });
        set_ground(steps, top, bottom, m_costs, factors, m_model.pricing.corners);
    });
}

} // namespace corridor
