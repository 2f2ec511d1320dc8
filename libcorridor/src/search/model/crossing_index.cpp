#include "search/model/crossing_index.hpp"

#include <map>
#include <numeric>

namespace corridor {

CrossingIndex::CrossingIndex(const std::vector<CrossingLine>& lines, const Window& cells) {
    constexpr std::size_t most_buckets = 250'000;
    while ((cells.size() >> (2 * m_shift)) > most_buckets) {
        ++m_shift;
    }
    m_buckets = {0, 0, (cells.right >> m_shift) + 1, (cells.bottom >> m_shift) + 1};
    const auto for_each_entry = [this](const Line& line, auto visit) {
        for (std::size_t at = 1; at < line.size(); ++at) {
            if (line[at] != line[at - 1]) {
                for_each_bucket_row(line[at - 1], line[at], [&](int row, int first, int last) {
                    for (int column = first; column <= last; ++column) {
                        visit(m_buckets.offset({column, row}), at);
                    }
                });
            }
        }
    };

    m_starts.resize(m_buckets.size() + 1);
    for (const CrossingLine& line : lines) {
        for_each_entry(line.line,
                       [this](std::size_t bucket, std::size_t) { ++m_starts[bucket + 1]; });
    }
    std::partial_sum(m_starts.begin(), m_starts.end(), m_starts.begin());
    m_page = allocate_page((m_starts.back() + 1) * sizeof(Segment));
    m_segments = static_cast<Segment*>(m_page.get());

    std::vector<std::size_t> next = m_starts;
    std::map<std::string_view, std::uint32_t> rules;
    std::map<Terms, std::uint32_t> known;
    std::uint32_t first_id = 0;
    for (const CrossingLine& line : lines) {
        const Terms terms{line.cost, line.min_angle, line.approach,
                          rules.try_emplace(line.rule, rules.size()).first->second, line.is_ring()};
        const auto [entry, is_new] = known.try_emplace(terms, m_terms.size());
        if (is_new) {
            m_terms.push_back(terms);
            m_min_angle = std::max(m_min_angle, line.min_angle);
            m_approach = std::max(m_approach, line.approach);
        }
        for_each_entry(line.line, [&, index = entry->second](std::size_t bucket, std::size_t at) {
            m_segments[next[bucket]++] = {line.line[at - 1], line.line[at],
                                          first_id + static_cast<std::uint32_t>(at), index};
        });
        first_id += static_cast<std::uint32_t>(line.line.size());
    }
}

} // namespace corridor
