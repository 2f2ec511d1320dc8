#include "search/alignment/ground_window.hpp"

#include "grid/burn.hpp"
#include "grid/simd_rows.hpp"
#include "plane/walk.hpp"

#include <utility>

namespace corridor {

GroundWindow::GroundWindow(RasterSourcePtr costs, const Window& window)
    : m_costs(std::move(costs)), m_window(window), m_indices(m_window.blocks(side)),
      m_blocks(m_indices.size()) {}

GroundWindow::GroundWindow(std::shared_ptr<const GroundWindow> whole, const Window& part)
    : m_whole(std::move(whole)), m_window(part.clipped(m_whole->m_window)),
      m_indices(m_window.blocks(side)), m_blocks(m_indices.size()) {}

const float* GroundWindow::load(Cell index) const {
    Block& slot = m_blocks[m_indices.offset(index)];
    if (m_whole) {
        return slot.costs = m_whole->block(index);
    }
    const std::vector<double> values = m_costs->values(
        {index.x * side, index.y * side, (index.x + 1) * side, (index.y + 1) * side});
    Page page = allocate_page(values.size() * sizeof(float));
    std::transform(values.begin(), values.end(), static_cast<float*>(page.get()), [](double cost) {
        constexpr double most = std::numeric_limits<float>::max() / 2;
        return static_cast<float>(cost < infinity ? std::min(cost, most) : cost);
    });
    const std::scoped_lock lock(m_mutex);
    if (!slot.page) { // or another thread was quicker
        slot.page = std::move(page);
        slot.costs = static_cast<const float*>(slot.page.get());
    }
    return slot.costs;
}

std::size_t GroundWindow::own_cells() const {
    return side * side *
           static_cast<std::size_t>(
               std::count_if(m_blocks.begin(), m_blocks.end(),
                             [](const Block& one) { return one.page != nullptr; }));
}

RasterSourcePtr GroundWindow::as_raster(const Grid& grid) const {
    return confined_to(
        computed_raster(
            grid,
            [this](const Window& asked, Plane<double> out) {
                for (const Window& part : split_window(asked, {side, side})) {
                    copy_rows(
                        {block(block_of(part.origin())) + offset_in_block(part.origin()), side},
                        out.from(part.origin() - asked.origin()), part.width(), part.height());
                }
                checkpoint();
            }),
        m_window);
}

double GroundWindow::mean(Cell from, Cell to, Corners corners) const {
    // The leg is followed along its longer axis, taken here as the columns. It is 2 n m units long,
    // so a column takes 2 m of them and a row 2 n, and all shares are whole numbers.
    std::int64_t n = std::abs(to.x - from.x);
    std::int64_t m = std::abs(to.y - from.y);
    Cell along{to.x < from.x ? -1 : 1, 0};
    Cell aside{0, to.y < from.y ? -1 : 1};
    if (n < m) {
        std::swap(n, m);
        std::swap(along, aside);
    }
    const auto room = [](Cell cell, Cell way) -> std::int64_t { // steps that stay in the block
        const int place = (way.x != 0 ? cell.x : cell.y) & (side - 1);
        return way.x + way.y < 0 ? place : side - 1 - place;
    };
    const std::ptrdiff_t onward = along.y * side + along.x;
    const std::ptrdiff_t sideways = aside.y * side + aside.x;

    const std::int64_t width = 2 * m;
    const std::int64_t spare = 2 * n - width;
    double whole = (double{at(from)} + at(to)) / 2; // the cells in which it enters the columns
    double moved = 0;          // what it pays more where it leaves them by others
    std::int64_t left = n - m; // from this column's edge to the next row
    Cell cell = from;
    for (std::int64_t columns = n - 1; n > 0 && whole < infinity;) {
        if (left == 0) {
            if (static_cast<int>(at(cell + along) < infinity) +
                    static_cast<int>(at(cell + aside) < infinity) <
                static_cast<int>(corners)) {
                return infinity;
            }
            cell = cell + aside;
            left = 2 * n;
        }
        if (columns == 0) {
            break;
        }
        // The columns for which it stays in the block of the next one.
        const Cell next = cell + along;
        std::int64_t run = std::min(columns, room(next, along) + 1);
        if (const std::int64_t units = left + room(next, aside) * 2 * n; units < run * width) {
            run = units / width;
        }
        if (run == 0) {
            const double first = at(next);
            whole += first;
            moved += (at(cell = next + aside) - first) * static_cast<double>(width - left);
            left += spare;
            --columns;
            continue;
        }
        const float* costs = block(block_of(next));
        std::ptrdiff_t offset = offset_in_block(next) - onward;
        const std::int64_t wanted = run;
        do {
            offset += onward;
            const double first = costs[offset];
            const std::int64_t ahead = left - width;
            offset += sideways & (ahead >> 63); // all ones, or none
            // Told that either is as likely, the compiler selects and does not branch.
            left = __builtin_expect_with_probability(ahead < 0, 1, 0.5) != 0 ? left + spare : ahead;
            whole += first;
            moved -= (costs[offset] - first) * static_cast<double>(ahead);
        } while (--run > 0 && left != 0);
        columns -= wanted - run;
        cell = {(next.x & -side) + static_cast<int>(offset & (side - 1)),
                (next.y & -side) + static_cast<int>(offset >> side_bits)};
    }
    const double sum = whole + (m > 0 ? moved / static_cast<double>(width) : 0);
    return sum < infinity ? sum / static_cast<double>(std::max<std::int64_t>(n, 1))
                          : infinity; // or is not a number
}

/// Several times as quick as a walk. It gives no finite number if the segment meets a barred cell,
/// or comes so near to a corner or an edge that the rules for those must decide.
double GroundWindow::mean_in_the_open(Point from, Point to) const {
    constexpr double whole = 0x1p40; // the segment, in the units of its shares
    constexpr double near = 100 * graze;
    const auto is_clear = [this](Point place) {
        const Cell cell = cell_at(place);
        const Point off = place - centre_of(cell);
        return m_window.grown({-1, -1}).contains(cell) &&
               std::max(std::abs(off.x), std::abs(off.y)) < 0.5 - near;
    };
    if (!is_clear(from) || !is_clear(to)) {
        return infinity;
    }
    Cell cell = cell_at(from);
    const Cell cells = cell_at(to) - cell;
    const Cell way{cells.x < 0 ? -1 : 1, cells.y < 0 ? -1 : 1};
    // The share at which it meets the next edge on each axis, and that between two edges.
    const auto shares = [](int edges, double start, double end, int index) {
        const double each = edges == 0 ? 0 : whole / std::abs(end - start);
        const double ahead = edges < 0 ? start - index : index + 1 - start;
        return std::pair(static_cast<std::int64_t>(edges == 0 ? 2 * whole : each * ahead),
                         static_cast<std::int64_t>(each));
    };
    auto [next_x, each_x] = shares(cells.x, from.x, to.x, cell.x);
    auto [next_y, each_y] = shares(cells.y, from.y, to.y, cell.y);
    const int edges = std::abs(cells.x) + std::abs(cells.y);
    double sum = 0;
    std::int64_t done = 0;
    auto closest = static_cast<std::int64_t>(whole);
    for (int edge = 0; edge < edges; ++edge) {
        const std::int64_t lead = next_x - next_y;
        const std::int64_t is_across = lead >> 63; // all ones, or none
        const std::int64_t next = next_y + (lead & is_across);
        closest = std::min(closest, std::abs(lead));
        sum += at(cell) * static_cast<double>(next - std::exchange(done, next));
        next_x += each_x & is_across;
        next_y += each_y & ~is_across;
        cell.x += way.x & static_cast<int>(is_across);
        cell.y += way.y & ~static_cast<int>(is_across);
    }
    // Rounding may leave each edge a unit astray.
    return static_cast<double>(closest - edges) * norm(to - from) > near * whole || edges == 0
               ? (sum + at(cell) * (whole - static_cast<double>(done))) / whole
               : infinity;
}

double GroundWindow::integral(std::span<const Leg> pieces, Corners corners,
                              const Grid& grid) const {
    double sum = 0;
    for (auto piece = pieces.begin(); piece != pieces.end() && sum < infinity; ++piece) {
        sum += mean_in_the_open(piece->from, piece->to) * grid.distance(piece->from, piece->to);
    }
    if (sum < infinity) {
        return sum;
    }
    sum = 0;
    std::optional<Cell> last;
    for (const Leg& piece : pieces) {
        const double metres = grid.distance(piece.from, piece.to);
        if (!walk_segment(piece.from, piece.to, [&](Cell cell, double from, double to) {
                const Cell before = std::exchange(last, cell).value_or(cell);
                if (!is_open(cell) || (before.x != cell.x && before.y != cell.y &&
                                       static_cast<int>(is_open({before.x, cell.y})) +
                                               static_cast<int>(is_open({cell.x, before.y})) <
                                           static_cast<int>(corners))) {
                    return false;
                }
                sum += at(cell) * (to - from) * metres;
                return true;
            })) {
            return infinity;
        }
    }
    return sum;
}

void GroundWindow::surcharge(const Path& path, double distance, double amount, const Grid& grid) {
    const Window near = m_window.grown(grid.reach(distance, m_window));
    const Region cells = burnt_region([&](const SpanSink& sink) {
        for (std::size_t leg = 1; leg < path.size(); ++leg) {
            if (!near.clipped(Window::of(path[leg - 1]).joined(Window::of(path[leg]))).empty()) {
                burn_near({centre_of(path[leg - 1]), centre_of(path[leg])}, distance, grid,
                          m_window, sink);
            }
        }
    });
    surcharge(cells, amount);
}

void GroundWindow::surcharge(const Region& cells, double amount) {
    const auto added = static_cast<float>(std::min(amount, 1e35));
    cells.for_each_span(m_window, [&](int y, Span span) {
        for (Cell cell{span.left, y}; cell.x < span.right;) {
            const float* shared = block(block_of(cell));
            Block& own = m_blocks[m_indices.offset(block_of(cell))];
            if (!own.page) {
                own.page = allocate_page(sizeof(float) * side * side);
                std::copy_n(shared, side * side, static_cast<float*>(own.page.get()));
                own.costs = static_cast<const float*>(own.page.get());
            }
            float* cost = static_cast<float*>(own.page.get()) + offset_in_block(cell);
            for (const int end = std::min(span.right, (cell.x | (side - 1)) + 1); cell.x < end;
                 ++cell.x) {
                *cost++ += added;
            }
        }
        checkpoint();
    });
}

} // namespace corridor
