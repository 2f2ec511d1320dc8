#include "search/tiled/step_weights.hpp"

namespace corridor {
namespace {

/// The cells of a tile that a move can end in, having started inside it.
Window ends_of(Cell move) {
    return tile_window.clipped({move.x, move.y, tile_side + move.x, tile_side + move.y});
}

/// Calls visit(start row, weights of that row's moves, their count, shifted) for each row of
/// moves. `shifted(values, offset)` lines a tile's values at an offset up with those weights.
template <typename Visit> void for_each_row(Cell move, double* weights, Visit visit) {
    const Window ends = ends_of(move);
    for (int y = ends.top; y < ends.bottom; ++y) {
        const Cell start = Cell{ends.left, y} - move;
        visit(start.y, weights + tile_window.offset({ends.left, y}), ends.width(),
              [start](const std::vector<double>& values, Cell offset) {
                  return &values[tile_window.offset(start + offset)];
              });
    }
}

} // namespace

StepWeights::StepWeights(const StepModel& model, Direction direction)
    : m_model(model), m_direction(direction), m_costs(tile_cells),
      m_heights(model.heights ? tile_cells : 0),
      m_weights(static_cast<std::size_t>(model.neighbours) * tile_cells, infinity) {
    for (const Cell move : moves_for(model.neighbours)) {
        m_stencils.emplace_back(move);
    }
}

void StepWeights::load(Cell origin) {
    const Window cells{origin.x, origin.y, origin.x + tile_side, origin.y + tile_side};
    m_model.costs->read_padded(cells, {m_costs.data(), tile_side});
    if (m_model.heights) {
        m_model.heights->read_padded(cells, {m_heights.data(), tile_side});
    }
    for (std::size_t move = 0; move < m_stencils.size(); ++move) {
        double* weights = &m_weights[move * tile_cells];
        if (move % 2 == 1 && m_model.pricing.step_cost == StepCost::length) {
            // The way back costs the same, and ends where the way there starts.
            const Cell there = m_stencils[move - 1].move;
            const auto shift = static_cast<std::ptrdiff_t>(there.y * tile_side + there.x);
            std::copy(of(move - 1) + shift, of(move), weights);
            continue;
        }
        add_ground(m_stencils[move], origin.y, weights);
        if (m_model.heights) {
            add_grade(m_stencils[move], origin.y, weights);
        }
    }
    if (m_model.barriers) {
        bar_near_barriers(cells);
    }
}

void StepWeights::add_ground(const Stencil& stencil, int top, double* weights) const {
    const Pricing& pricing = m_model.pricing;
    const Cell first = m_direction == Direction::forward ? Cell{} : stencil.move;
    const Grid& grid = m_model.grid();
    const double usual_length = grid.scale(0).length(as_point(stencil.move));
    for_each_row(stencil.move, weights, [&](int y, double* out, int count, auto shifted) {
        std::fill_n(out, count, 0);
        for (const auto& [cell, share] : stencil.pieces) {
            const double* costs = shifted(m_costs, cell);
            if (pricing.step_cost == StepCost::cell && cell == first) {
                for (int x = 0; x < count; ++x) {
                    out[x] = costs[x] < infinity ? out[x] : infinity;
                }
                continue;
            }
            double factor = 1;
            if (pricing.step_cost == StepCost::length) {
                factor =
                    share * (grid.has_one_scale()
                                 ? usual_length
                                 : grid.scale(top + y + cell.y).length(as_point(stencil.move)));
            }
            for (int x = 0; x < count; ++x) {
                out[x] += costs[x] * factor;
            }
        }
        for (const auto& [one, other] : stencil.corners) {
            const double* a = shifted(m_costs, one);
            const double* b = shifted(m_costs, other);
            const bool both = pricing.corners == Corners::both;
            for (int x = 0; x < count && pricing.corners != Corners::none; ++x) {
                out[x] = (both ? std::max(a[x], b[x]) : std::min(a[x], b[x])) < infinity ? out[x]
                                                                                         : infinity;
            }
        }
    });
}

void StepWeights::add_grade(const Stencil& stencil, int top, double* weights) const {
    const auto& stations = stencil.stations;
    const Point step = as_point(stencil.move) * (1 / static_cast<double>(stations.size() - 1));
    for_each_row(stencil.move, weights, [&](int y, double* out, int count, auto shifted) {
        std::array<double, tile_side> before{};
        std::copy_n(shifted(m_heights, {}), count, before.begin());
        Point place = centre_of({0, top + y});
        for (std::size_t index = 1; index < stations.size(); ++index, place = place + step) {
            const double run = m_model.grid().distance(place, place + step);
            const double* under = shifted(m_heights, stations[index].under);
            const double* other = shifted(m_heights, stations[index].other);
            for (int x = 0; x < count; ++x) {
                const double height = stations[index].height(under[x], other[x]);
                out[x] += m_model.grade_term(height - before[x], run);
                before[x] = height;
            }
        }
    });
}

void StepWeights::fit_footprints(const Window& cells) {
    const Grid& grid = m_model.grid();
    if (!m_footprints.empty() && (grid.has_one_scale() || m_footprints_top == cells.top)) {
        return;
    }
    const CellScale scale = smallest_scale(grid, cells.grown(grid.reach(m_model.clearance, cells)));
    m_footprints.clear();
    m_footprints_top = cells.top;
    for (const Stencil& stencil : m_stencils) {
        m_footprints.push_back(footprint_of(stencil.move, m_model.clearance, scale));
    }
}

void StepWeights::bar_near_barriers(const Window& cells) {
    fit_footprints(cells);
    Window area = cells;
    for (const Region& footprint : m_footprints) {
        const Window& bounds = footprint.bounds();
        area = area.joined(cells.grown(
            {std::max(-bounds.left, bounds.right), std::max(-bounds.top, bounds.bottom)}));
    }
    const Window known = area.clipped(m_model.grid().window());
    const std::vector<double> ground = m_model.barriers->values(known);
    if (std::find(ground.begin(), ground.end(), infinity) == ground.end()) {
        return;
    }
    // How many barriers lie left of each cell in its row.
    const Window counted{area.left, area.top, area.right + 1, area.bottom};
    std::vector<int> counts(counted.size());
    for (int y = known.top; y < known.bottom; ++y) {
        int* row = &counts[counted.offset({area.left, y})];
        for (int x = area.left; x < area.right; ++x, ++row) {
            row[1] = row[0] + static_cast<int>(known.contains({x, y}) &&
                                               ground[known.offset({x, y})] == infinity);
        }
    }
    for (std::size_t move = 0; move < m_stencils.size(); ++move) {
        const Cell offset = m_stencils[move].move;
        const int left = cells.left + ends_of(offset).left - offset.x;
        for_each_row(
            offset, &m_weights[move * tile_cells], [&](int y, double* out, int count, auto) {
                m_footprints[move].for_each_span(
                    m_footprints[move].bounds(), [&](int dy, Span span) {
                        const int* row = &counts[counted.offset({left, cells.top + y + dy})];
                        for (int x = 0; x < count; ++x) {
                            out[x] = row[x + span.right] == row[x + span.left] ? out[x] : infinity;
                        }
                    });
            });
    }
}

} // namespace corridor
