#include "route/crossing_index.hpp"

#include "route/crossing_gaps.hpp"

#include <map>
#include <numeric>
#include <utility>

namespace corridor {

CrossingIndex::CrossingIndex(const std::function<void(const Sink&)>& give, const Window& cells,
                             double widest_gap) {
    constexpr std::size_t most_buckets = 250'000;
    while ((cells.size() >> (2 * m_shift)) > most_buckets) {
        ++m_shift;
    }
    m_buckets = {0, 0, (cells.right >> m_shift) + 1, (cells.bottom >> m_shift) + 1};

    std::vector<std::span<Segment>> lines;
    std::map<std::string, std::uint32_t> rules;
    std::map<Terms, std::uint32_t> known;
    std::uint32_t id = 0;
    give([&](const CrossingLine& line) {
        const Terms terms{line.cost,      line.min_angle,
                          line.approach,  rules.try_emplace(line.rule, rules.size()).first->second,
                          line.is_ring(), line.clearance};
        const auto [entry, is_new] = known.try_emplace(terms, m_terms.size());
        if (is_new) {
            m_terms.push_back(terms);
            m_min_angle = std::max(m_min_angle, line.min_angle);
            m_approach = std::max(m_approach, line.approach);
            m_has_clearances = m_has_clearances || line.clearance > 0;
        }
        auto vertex = lines.emplace_back(room_for(line.line.size())).begin();
        for (const Point point : line.line) {
            *vertex++ = {point, id++, entry->second};
        }
    });
    // A line just beyond the edge still keeps towers away.
    m_buckets = m_approach > 0 ? m_buckets.grown({1, 1}) : m_buckets;
    m_rules.resize(rules.size());
    for (const auto& [name, number] : rules) {
        m_rules[number] = name;
    }
    fill_buckets(lines);
    m_given_vertices = id;
    m_patches = widest_gap > 0 ? patches_for(*this, lines, cells, widest_gap) : m_patches;
    for (const Patch& patch : m_patches) {
        const std::uint32_t terms = lines[patch.line].front().terms;
        const std::span<Segment> room = lines.emplace_back(room_for(2));
        room[0] = {patch.from, id++, terms};
        room[1] = {patch.to, id++, terms};
    }
    if (!m_patches.empty()) {
        fill_buckets(lines);
    }
    copy_ends(cells);
}

void CrossingIndex::copy_ends(const Window& cells) {
    const std::size_t count = m_starts.back();
    const std::size_t each = count + SegmentEnds::padding;
    m_floats = allocate_page(4 * each * sizeof(float));
    auto* floats = static_cast<float*>(m_floats.get());
    std::fill_n(floats, 4 * each, 0.0F);
    double largest = std::max(cells.right, cells.bottom);
    for (std::size_t at = 0; at < count; ++at) {
        const Segment& segment = *entries()[at];
        float* place = floats + at;
        for (const double coordinate :
             {segment.from.x, segment.from.y, segment.to().x, segment.to().y}) {
            constexpr double far = 1e30;
            *place = static_cast<float>(std::clamp(coordinate, -far, far));
            largest = std::max<double>(largest, std::abs(*place));
            place += each;
        }
    }
    constexpr double roundings = 16; // of a float, which is several times what a distance has
    constexpr double least_blur = 1e-3;
    m_ends = {floats, floats + each, floats + 2 * each, floats + 3 * each,
              static_cast<float>(least_blur +
                                 roundings * std::numeric_limits<float>::epsilon() * largest)};
}

std::span<const CrossingIndex::Segment* const> CrossingIndex::sifted_along(Point from,
                                                                           Point to) const {
    struct Lists {
        std::vector<SegmentRun> runs;
        std::vector<std::uint32_t> indices;
        std::vector<const Segment*> segments;
    };
    thread_local Lists own;
    auto& [runs, indices, segments] = own;
    runs.clear();
    indices.clear();
    segments.clear();
    for_each_bucket_row(from, to, [this, &all = runs](int row, int first, int last) {
        const SegmentRun run{m_starts[m_buckets.offset({first, row})],
                             m_starts[m_buckets.offset({last, row}) + 1]};
        if (run.first < run.end) {
            all.push_back(run);
        }
    });
    if (!runs.empty()) {
        sift_segments(m_ends, runs, from, to, indices);
    }
    for (const std::uint32_t index : indices) {
        segments.push_back(entries()[index]);
    }
    return segments;
}

std::span<CrossingIndex::Segment> CrossingIndex::room_for(std::size_t vertices) {
    constexpr std::size_t in_a_page = 16384;
    if (m_room.size() < vertices) {
        const std::size_t count = std::max(vertices, in_a_page);
        m_room = {static_cast<Segment*>(
                      m_vertices.emplace_back(allocate_page(count * sizeof(Segment))).get()),
                  count};
    }
    return std::exchange(m_room, m_room.subspan(vertices)).first(vertices);
}

void CrossingIndex::fill_buckets(const std::vector<std::span<Segment>>& lines) {
    const auto for_each_entry = [&](auto visit) {
        for (const std::span<Segment> line : lines) {
            for (const Segment& segment : line.first(line.size() - 1)) {
                if (segment.from != segment.to()) {
                    for_each_bucket_row(segment.from, segment.to(),
                                        [&](int row, int first, int last) {
                                            for (int column = first; column <= last; ++column) {
                                                visit(m_buckets.offset({column, row}), segment);
                                            }
                                        });
                }
            }
        }
    };
    m_starts.assign(m_buckets.size() + 1, 0);
    std::size_t count = 0;
    for_each_entry([&](std::size_t bucket, const Segment&) {
        ++m_starts[bucket];
        ++count;
    });
    if (count > std::numeric_limits<std::uint32_t>::max() - SegmentEnds::padding) {
        throw std::bad_alloc(); // they would take 100 GB
    }
    std::partial_sum(m_starts.begin(), m_starts.end(), m_starts.begin());
    m_entries = allocate_page(m_starts.back() * sizeof(const Segment*));
    for_each_entry([this](std::size_t bucket, const Segment& segment) {
        entries()[--m_starts[bucket]] = &segment;
    });
}

} // namespace corridor
