#include "grid/cached_raster.hpp"

#include "base/context.hpp"
#include "grid/simd_rows.hpp"

#include <bit>

namespace corridor {
namespace {

int shift_for(int size) {
    return static_cast<int>(std::bit_width(static_cast<unsigned>(size - 1)));
}

std::size_t blocks_for(int cells, int size) {
    return static_cast<std::size_t>((cells + size - 1) / size);
}

} // namespace

CachedRaster::CachedRaster(RasterSourcePtr source, std::shared_ptr<const Region> corridor)
    : RasterSource(source->grid()), m_source(std::move(source)), m_corridor(std::move(corridor)),
      m_floats(m_source->holds_floats()), m_size(m_source->block_size()),
      m_shift{shift_for(m_size.x), shift_for(m_size.y)},
      m_across(blocks_for(grid().columns(), m_size.x)),
      m_blocks(m_across * blocks_for(grid().rows(), m_size.y)) {}

template <typename Value> const void* CachedRaster::fill(Block& block, const Window& window) const {
    constexpr Value barred = std::numeric_limits<Value>::infinity();
    const std::size_t bytes = Window{0, 0, m_size.x, m_size.y}.size() * sizeof(Value);
    const auto plane = [this](const Page& page) {
        return Plane<Value>{static_cast<Value*>(page.get()), m_size.x};
    };
    if (m_corridor && !m_corridor->meets(window)) {
        std::call_once(m_outside_made, [&] {
            m_outside = allocate_page(bytes);
            plane(m_outside).fill(m_size.x, m_size.y, barred);
        });
        return m_outside.get();
    }
    block.page = allocate_page(bytes);
    const Plane<Value> out = plane(block.page);
    if constexpr (std::is_same_v<Value, float>) {
        m_source->read_floats(window, out);
    } else {
        m_source->read(window, out);
    }
    if (m_corridor) {
        m_corridor->for_each_gap(window, [&](int y, Span gap) {
            std::fill_n(&out[Cell{gap.left, y} - window.origin()], gap.right - gap.left, barred);
        });
    }
    return block.page.get();
}

std::shared_ptr<const CachedRaster> CachedRaster::passing_cache() const {
    // Both ends of a route would each decode the same strips, and a corridor is small anyway.
    if (m_across == 1 || m_corridor) {
        return nullptr;
    }
    const auto view = std::make_shared<CachedRaster>(m_source);
    view->m_passing = std::make_unique<Passing>(Passing{this});
    return view;
}

void CachedRaster::make_room_for(Block& block) const {
    // A wave comes back to a block on its front well within this many reads for each block held.
    constexpr std::uint64_t patience = 400;
    std::vector<Block*>& held = m_passing->held;
    const auto oldest = std::ranges::min_element(held, {}, &Block::last_use);
    if (oldest == held.end() ||
        m_passing->clock - (*oldest)->last_use < patience * (held.size() + 4)) {
        held.push_back(&block);
        return;
    }
    (*oldest)->values = nullptr;
    (*oldest)->page.reset();
    *oldest = &block;
}

const void* CachedRaster::load(Cell index) const {
    Block& block = slot(index);
    if (m_passing) {
        block.values = m_passing->parent->slot(index).values.load();
        if (block.values == nullptr) {
            make_room_for(block);
        }
    }
    const std::scoped_lock lock(block.loading);
    if (block.values.load() == nullptr) {
        const Cell corner{index.x * m_size.x, index.y * m_size.y};
        const Window window =
            grid().window().clipped({corner.x, corner.y, corner.x + m_size.x, corner.y + m_size.y});
        block.values = m_floats ? fill<float>(block, window) : fill<double>(block, window);
        checkpoint();
    }
    return block.values;
}

template <typename Value> void CachedRaster::copy(const Window& window, Plane<double> out) const {
    for (int top = window.top; top < window.bottom;) {
        const int block_y = top >> m_shift.y;
        const int bottom = std::min(window.bottom, (block_y + 1) * m_size.y);
        for (int left = window.left; left < window.right;) {
            const int block_x = left >> m_shift.x;
            const int right = std::min(window.right, (block_x + 1) * m_size.x);
            const Plane<const Value> from{
                static_cast<const Value*>(block({block_x, block_y}, bottom - top)) +
                    offset_in_block({left, top}),
                m_size.x};
            copy_rows(from, out.from(Cell{left, top} - window.origin()), right - left,
                      bottom - top);
            left = right;
        }
        top = bottom;
    }
}

void CachedRaster::read(const Window& window, Plane<double> out) const {
    if (m_floats) {
        copy<float>(window, out);
    } else {
        copy<double>(window, out);
    }
    checkpoint();
}

RowsAhead CachedRaster::rows_of(const Window& window) const {
    const Cell index{window.left >> m_shift.x, window.top >> m_shift.y};
    const auto* values =
        static_cast<const char*>(slot(index).values.load(std::memory_order_relaxed));
    if (values == nullptr) {
        return {};
    }
    const int size = m_floats ? sizeof(float) : sizeof(double);
    return {values + offset_in_block(window.origin()) * size, std::ptrdiff_t{m_size.x} * size,
            std::min(window.bottom, (index.y + 1) * m_size.y) - window.top,
            (std::min(window.right, (index.x + 1) * m_size.x) - window.left) * size};
}

void CachedRaster::load_all(int threads) const {
    parallel_for(m_blocks.size(), threads, [this](std::size_t index) {
        block({static_cast<int>(index % m_across), static_cast<int>(index / m_across)}, 0);
    });
}

} // namespace corridor
