#include "grid/region.hpp"

#include <tuple>

namespace corridor {

void Region::Builder::add(const Region& region) {
    region.for_each_span(region.bounds(), [this](int y, Span span) { add(y, span); });
}

void Region::Builder::add(int y, Span span) {
    if (span.left >= span.right) {
        return;
    }
    // The runs of a thick line mostly overlap one added lately, and would otherwise pile up.
    if (const std::size_t recent = m_recent[static_cast<unsigned>(y) % m_recent.size()];
        recent < m_runs.size()) {
        if (Run& run = m_runs[recent];
            run.y == y && span.left <= run.span.right && run.span.left <= span.right) {
            run.span = {std::min(run.span.left, span.left), std::max(run.span.right, span.right)};
            return;
        }
    }
    m_recent[static_cast<unsigned>(y) % m_recent.size()] = m_runs.size();
    m_runs.push_back({y, span});
}

Region Region::Builder::build() {
    std::ranges::sort(m_runs, {}, [](const Run& run) { return std::tie(run.y, run.span.left); });
    Region region;
    for (const auto& [y, span] : m_runs) {
        if (!region.empty() && y < region.m_bounds.bottom &&
            span.left <= region.m_spans.back().right) {
            region.m_spans.back().right = std::max(region.m_spans.back().right, span.right);
        } else {
            region.m_row_starts.resize(
                region.empty() ? 1 : static_cast<std::size_t>(y - region.m_bounds.top) + 1,
                region.m_spans.size());
            region.m_spans.push_back(span);
        }
        region.m_bounds = region.m_bounds.joined({span.left, y, span.right, y + 1});
    }
    region.m_row_starts.push_back(region.m_spans.size());
    return region;
}

Region::Region(Cell cell)
    : m_bounds(Window::of(cell)), m_spans{{cell.x, cell.x + 1}}, m_row_starts{0, 1} {}

std::size_t Region::size() const {
    std::size_t cells = 0;
    for (const Span span : m_spans) {
        cells += static_cast<std::size_t>(span.right - span.left);
    }
    return cells;
}

std::span<const Span> Region::row(int y, int left) const {
    if (y < m_bounds.top || y >= m_bounds.bottom) {
        return {};
    }
    const auto index = static_cast<std::size_t>(y - m_bounds.top);
    const Span* begin = m_spans.data() + m_row_starts[index];
    const Span* end = m_spans.data() + m_row_starts[index + 1];
    return {std::partition_point(begin, end, [left](Span span) { return span.right <= left; }),
            end};
}

Region Region::within(const Region& other) const {
    Builder cells;
    for_each_span(other.bounds(), [&](int y, Span span) {
        other.for_each_span({span.left, y, span.right, y + 1},
                            [&](int, Span both) { cells.add(y, both); });
    });
    return cells.build();
}

std::vector<Region> Region::patches() const {
    std::vector<Region> found;
    std::vector<bool> is_taken(m_spans.size());
    std::vector<std::pair<int, Span>> open;
    const auto take = [&](int y, const Span& span) {
        if (const auto index = static_cast<std::size_t>(&span - m_spans.data()); !is_taken[index]) {
            is_taken[index] = true;
            open.emplace_back(y, span);
        }
    };
    for (int first = m_bounds.top; first < m_bounds.bottom; ++first) {
        for (const Span& seed : row(first)) {
            if (take(first, seed); open.empty()) {
                continue;
            }
            Builder cells;
            while (!open.empty()) {
                const auto [y, span] = open.back();
                open.pop_back();
                cells.add(y, span);
                for (const int next : {y - 1, y + 1}) {
                    const std::span<const Span> runs = row(next, span.left - 1);
                    for (auto run = runs.begin(); run != runs.end() && run->left <= span.right;
                         ++run) {
                        take(next, *run);
                    }
                }
            }
            found.push_back(cells.build());
        }
    }
    return found;
}

bool Region::meets(const Window& window) const {
    const Window common = window.clipped(m_bounds);
    for (int y = common.top; y < common.bottom && !common.empty(); ++y) {
        const auto spans = row(y, window.left);
        if (!spans.empty() && spans.front().left < window.right) {
            return true;
        }
    }
    return false;
}

} // namespace corridor
