#include "alternatives/nearness.hpp"

#include "base/bits.hpp"
#include "grid/simd_rows.hpp"
#include "plane/capsule.hpp"
#include "route/path.hpp"

namespace corridor {

NearMask::NearMask(Grid grid, double distance, const Path& path)
    : m_grid(std::move(grid)), m_distance(distance + 1e-6), m_indices(m_grid.window().blocks(side)),
      m_slots(m_indices.size()) {
    update(path, bounds_of(path));
}

Window NearMask::affected_by(const Window& changed) const {
    return changed.grown(m_grid.reach(m_distance, changed)).clipped(m_grid.window());
}

void NearMask::fit_disc(int row) {
    if (row == m_disc_row || (m_disc_row >= 0 && m_grid.has_one_scale())) {
        return;
    }
    m_disc_row = row;
    m_disc_bounds = Window::of({}).grown(m_grid.reach(m_distance, Window::of({0, row})));
    m_disc.clear();
    for (int y = m_disc_bounds.top; y < m_disc_bounds.bottom; ++y) {
        const CellScale& scale = m_grid.scale(row + y / 2);
        const Interval chord =
            inside_capsule(scale.metres(as_point({0, y})), scale.column, {}, m_distance);
        m_disc.push_back(chord.empty() ? Span{}
                                       : Span{-index_of(-chord.low), index_of(chord.high) + 1});
    }
}

void NearMask::stamp(Cell centre, const Window& within) {
    fit_disc(centre.y);
    const Window cells =
        Window::of(centre).grown({-m_disc_bounds.left, -m_disc_bounds.top}).clipped(within);
    if (cells.empty()) {
        return;
    }
    for_each_cell(cells.blocks(side), [&](Cell index) {
        std::uint32_t& slot = m_slots[m_indices.offset(index)];
        if (slot == 0) {
            m_blocks.emplace_back();
            slot = static_cast<std::uint32_t>(m_blocks.size());
        }
        Block& block = m_blocks[slot - 1];
        const int shift = centre.x - index.x * side;
        const int end = std::min(cells.bottom, (index.y + 1) * side);
        for (int y = std::max(cells.top, index.y * side); y < end; ++y) {
            const Span span = m_disc[y - centre.y - m_disc_bounds.top];
            block[y % side] |= bit_range(span.left + shift, span.right + shift);
        }
    });
}

void NearMask::update(const Path& path, const Window& changed) {
    const Window cells = affected_by(changed);
    for_each_cell(cells.blocks(side), [&](Cell index) {
        if (const std::uint32_t slot = m_slots[m_indices.offset(index)]; slot > 0) {
            const std::uint64_t kept =
                ~bit_range(cells.left - index.x * side, cells.right - index.x * side);
            const int end = std::min(cells.bottom, (index.y + 1) * side);
            for (int y = std::max(cells.top, index.y * side); y < end; ++y) {
                m_blocks[slot - 1][y % side] &= kept;
            }
        }
    });
    const Window reaching = affected_by(cells);
    for (const Cell cell : path) {
        if (reaching.contains(cell)) {
            stamp(cell, cells);
        }
    }
}

void NearMask::add_to(const Window& window, Plane<double> values, double amount) const {
    for_each_cell(window.blocks(side), [&](Cell index) {
        if (const Block* block = find(index)) {
            const Window part = window.clipped(Window::of_block(index, side));
            add_where_marked(values.from(part.origin() - window.origin()), part.width(),
                             std::span(*block).subspan(part.top % side, part.height()),
                             part.left % side, amount);
        }
    });
}

RasterSourcePtr surcharged(RasterSourcePtr costs, std::vector<Surcharge> surcharges,
                           const Window& window) {
    std::erase_if(surcharges, [](const Surcharge& surcharge) { return surcharge.amount == 0; });
    const Grid grid = costs->grid();
    return confined_to(
        computed_raster(grid,
                        [costs = std::move(costs), surcharges = std::move(surcharges)](
                            const Window& asked, Plane<double> out) {
                            costs->read(asked, out);
                            for (const auto& [near, amount] : surcharges) {
                                near->add_to(asked, out, amount);
                            }
                        }),
        window);
}

} // namespace corridor
