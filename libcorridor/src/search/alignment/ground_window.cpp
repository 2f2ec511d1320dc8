#include "search/alignment/ground_window.hpp"

#include "grid/burn.hpp"
#include "plane/walk.hpp"

#include <bit>
#include <utility>

namespace corridor {
namespace {

/// Pages are used again only at the same size, so there are few sizes.
std::size_t rounded_size(std::size_t bytes) {
    const std::size_t unit = std::max<std::size_t>(std::bit_floor(bytes) / 4, 4096);
    return (bytes + unit - 1) / unit * unit;
}

} // namespace

GroundWindow::GroundWindow(const Window& window)
    : m_window(window), m_costs(allocate_page(rounded_size(window.size() * sizeof(float)))) {}

GroundWindow::GroundWindow(const RasterSource& costs, const Window& window, int threads)
    : GroundWindow(window) {
    const std::vector<Window> blocks = split_window(window, {256, 64});
    parallel_for(blocks.size(), threads, [&](std::size_t index) {
        const Window& block = blocks[index];
        const std::vector<double> values = costs.values(block);
        for (int y = block.top; y < block.bottom; ++y) {
            const double* row = &values[block.offset({block.left, y})];
            std::transform(row, row + block.width(), at({block.left, y}), [](double cost) {
                constexpr double most = std::numeric_limits<float>::max() / 2;
                return static_cast<float>(cost < infinity ? std::min(cost, most) : cost);
            });
        }
    });
}

GroundWindow::GroundWindow(const GroundWindow& whole, const Window& part)
    : GroundWindow(part.clipped(whole.m_window)) {
    for (int y = m_window.top; y < m_window.bottom; ++y) {
        std::copy_n(whole.at({m_window.left, y}), m_window.width(), at({m_window.left, y}));
        trim_resident_memory();
    }
}

RasterSourcePtr GroundWindow::as_raster(const Grid& grid) const {
    return computed_raster(grid, [this](const Window& asked, Plane<double> out) {
        const Window known = asked.clipped(m_window);
        if (known != asked) {
            out.fill(asked.width(), asked.height(), infinity);
        }
        for (int y = known.top; y < known.bottom && !known.empty(); ++y) {
            std::copy_n(at({known.left, y}), known.width(),
                        &out[Cell{known.left, y} - asked.origin()]);
        }
    });
}

double GroundWindow::mean(Cell from, Cell to, Corners corners) const {
    // The leg is followed along its longer axis, taken here as the columns. It is 2 n m units long,
    // so a column takes 2 m of them and a row 2 n, and all shares are whole numbers.
    std::int64_t n = std::abs(to.x - from.x);
    std::int64_t m = std::abs(to.y - from.y);
    std::ptrdiff_t along = to.x < from.x ? -1 : 1;
    std::ptrdiff_t aside = to.y < from.y ? -m_window.width() : m_window.width();
    if (n < m) {
        std::swap(n, m);
        std::swap(along, aside);
    }
    const float* cell = at(from);
    if (m == 0) {
        double sum = (double{cell[0]} + cell[n * along]) / 2;
        for (std::int64_t column = 1; column < n; ++column) {
            sum += cell[column * along];
        }
        return sum / static_cast<double>(std::max<std::int64_t>(n, 1));
    }

    const std::int64_t width = 2 * m;
    double whole = (double{*cell} + *at(to)) / 2; // the cells in which it enters the columns
    double moved = 0;          // what it pays more where it leaves them by others
    std::int64_t left = n - m; // from this column's edge to the next row
    for (std::int64_t columns = n - 1;; --columns) {
        if (left == 0) [[unlikely]] {
            if (static_cast<int>(cell[along] < infinity) +
                    static_cast<int>(cell[aside] < infinity) <
                static_cast<int>(corners)) {
                return infinity;
            }
            cell += aside;
            left = 2 * n;
        }
        if (columns == 0 || whole == infinity) {
            break;
        }
        cell += along;
        const double first = *cell;
        const std::int64_t over = width - left;
        const std::int64_t crosses = (left - width) >> 63; // all ones, or none
        cell += aside & crosses;
        left = (2 * n & crosses) - over;
        whole += first;
        moved += (*cell - first) * static_cast<double>(over);
    }
    const double sum = whole + moved / static_cast<double>(width);
    return sum < infinity ? sum / static_cast<double>(n) : infinity; // or is not a number
}

double GroundWindow::integral(std::span<const Leg> pieces, Corners corners,
                              const Grid& grid) const {
    double sum = 0;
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
                sum += *at(cell) * (to - from) * metres;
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
    cells.for_each_span(m_window, [&](int y, Span span) {
        float* first = at({span.left, y});
        std::for_each(
            first, first + (span.right - span.left),
            [added = static_cast<float>(std::min(amount, 1e35))](float& cost) { cost += added; });
    });
}

} // namespace corridor
