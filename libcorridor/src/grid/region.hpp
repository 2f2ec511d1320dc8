#pragma once

#include "plane/cell.hpp"

#include <array>
#include <span>

namespace corridor {

/// Columns `left` to `right - 1` of one row.
struct Span {
    int left = 0;
    int right = 0;

    friend bool operator==(const Span&, const Span&) = default;
};

/// A set of cells, stored as runs.
class Region {
  public:
    /// Gathers runs in any order; they may overlap.
    class Builder {
      public:
        void add(int y, Span span);
        void add(Cell cell) { add(cell.y, {cell.x, cell.x + 1}); }
        void add(const Region& region);
        Region build();

      private:
        struct Run {
            int y = 0;
            Span span;
        };
        std::vector<Run> m_runs;
        std::array<std::size_t, 1024> m_recent{}; // by row, an index into m_runs
    };

    Region() = default;
    explicit Region(Cell cell);

    friend bool operator==(const Region&, const Region&) = default;

    bool empty() const { return m_spans.empty(); }
    const Window& bounds() const { return m_bounds; }
    std::size_t size() const;
    /// The leftmost cell of the top row. The region is not empty.
    Cell first() const { return {m_spans.front().left, m_bounds.top}; }

    /// The runs of row `y` that end after column `left`, in order.
    std::span<const Span> row(int y, int left = std::numeric_limits<int>::min()) const;

    bool contains(Cell cell) const { return m_bounds.contains(cell) && meets(Window::of(cell)); }
    bool meets(const Window& window) const;

    /// The cells that are in both.
    Region within(const Region& other) const;
    /// Its parts that touch neither by a side nor by a corner, in the order of their first cells.
    std::vector<Region> patches() const;

    /// Calls visit(y, span) for the parts of `window` inside the region.
    template <typename Visit> void for_each_span(const Window& window, Visit visit) const {
        const Window common = window.clipped(m_bounds);
        for (int y = common.top; y < common.bottom && !common.empty(); ++y) {
            for (const Span span : row(y, window.left)) {
                if (span.left >= window.right) {
                    break;
                }
                visit(y,
                      Span{std::max(span.left, window.left), std::min(span.right, window.right)});
            }
        }
    }

    /// Calls visit(cell) for the cells of `window` inside the region.
    template <typename Visit> void for_each_cell(const Window& window, Visit visit) const {
        for_each_span(window, [&](int y, Span span) {
            for (int x = span.left; x < span.right; ++x) {
                visit(Cell{x, y});
            }
        });
    }

    /// Calls visit(y, span) for the parts of `window` outside the region; some may be empty.
    template <typename Visit> void for_each_gap(const Window& window, Visit visit) const {
        for (int y = window.top; y < window.bottom; ++y) {
            int left = window.left;
            for_each_span({window.left, y, window.right, y + 1}, [&](int, Span span) {
                visit(y, Span{left, span.left});
                left = span.right;
            });
            visit(y, Span{left, window.right});
        }
    }

  private:
    Window m_bounds;
    std::vector<Span> m_spans;
    std::vector<std::size_t> m_row_starts; // into m_spans, for each row of the bounds and one more
};

} // namespace corridor
