#pragma once

#include "base/memory.hpp"
#include "route/crossing_line.hpp"
#include "route/segment_sieve.hpp"

#include <functional>
#include <optional>
#include <span>

namespace corridor {

/// The segments of crossing lines on a grid, by square buckets of cells.
class CrossingIndex {
  public:
    /// Of a crossing at no less than some degrees.
    static double most_cosine(double min_angle) {
        return std::cos(std::max(min_angle - angle_tolerance / 2, 0.0) * radians_a_degree);
    }

    /// What crossing a line takes.
    struct Terms {
        double cost = 0;
        double min_angle = 0;
        double approach = 0;
        std::uint32_t rule = 0;
        bool is_ring = false;
        double clearance = 0;
        double most_cosine = CrossingIndex::most_cosine(min_angle);

        friend auto operator<=>(const Terms&, const Terms&) = default;
    };

    /// The vertices of a line lie in a row, so each but the last stands for the segment from it.
    struct Segment {
        Point from;
        std::uint32_t id = 0;
        std::uint32_t terms = 0;

        Point to() const { return this[1].from; }

        /// The share of a leg at which this meets it, unless they miss or are parallel.
        std::optional<double> share_of_leg(Point start, Point end) const {
            const Point along = to() - from;
            const Point shares =
                Point{cross(from - start, along), cross(from - start, end - start)} *
                (1 / cross(end - start, along));
            return shares.x >= 0 && shares.x <= 1 && shares.y >= 0 && shares.y <= 1
                       ? std::optional(shares.x)
                       : std::nullopt;
        }
    };

    using Sink = std::function<void(const CrossingLine&)>;

    /// `give` passes each line to a sink, so that they are never all held twice. What lies outside
    /// `cells` may be left out. Gaps of up to `widest_gap` cells are closed, and with any such
    /// width
    /// so are those between a line's end and the edge of `cells`.
    CrossingIndex(const std::function<void(const Sink&)>& give, const Window& cells,
                  double widest_gap = 0);

    /// A segment that was added to the end of a line, to close a gap.
    struct Patch {
        std::size_t line = 0; ///< in the order in which they were given
        Point from;
        Point to;
    };
    const std::vector<Patch>& patches() const { return m_patches; }
    bool is_patch(const Segment& segment) const { return segment.id >= m_given_vertices; }

    const std::vector<Terms>& terms() const { return m_terms; }
    const std::string& rule_of(const Terms& terms) const { return m_rules[terms.rule]; }

    double greatest_min_angle() const { return m_min_angle; }
    double longest_approach() const { return m_approach; }
    bool has_clearances() const { return m_has_clearances; }

    /// Calls visit(segment) for those that may touch a leg; for some, more than once.
    template <typename Visit> void for_each_along(Point from, Point to, Visit visit) const {
        for_each_bucket_row(from, to, [&](int row, int first, int last) {
            visit_buckets(row, first, last, visit);
        });
    }

    /// Far fewer of those, for a leg of some length. The list holds until this thread's next call.
    std::span<const Segment* const> sifted_along(Point from, Point to) const;

    /// Calls visit(segment) for those that may touch a window.
    template <typename Visit> void for_each_in(const Window& cells, Visit visit) const {
        const Window buckets = m_buckets.clipped({cells.left >> m_shift, cells.top >> m_shift,
                                                  ((cells.right - 1) >> m_shift) + 1,
                                                  ((cells.bottom - 1) >> m_shift) + 1});
        for (int row = buckets.top; row < buckets.bottom && !buckets.empty(); ++row) {
            visit_buckets(row, buckets.left, buckets.right - 1, visit);
        }
    }

  private:
    const Segment** entries() const { return static_cast<const Segment**>(m_entries.get()); }
    std::span<Segment> room_for(std::size_t vertices);
    void fill_buckets(const std::vector<std::span<Segment>>& lines);
    void copy_ends(const Window& cells);

    template <typename Visit> void visit_buckets(int row, int first, int last, Visit& visit) const {
        const std::size_t end = m_starts[m_buckets.offset({last, row}) + 1];
        for (std::size_t at = m_starts[m_buckets.offset({first, row})]; at < end; ++at) {
            visit(*entries()[at]);
        }
    }

    /// Calls visit(row, first, last) for the buckets that a segment passes through or close by.
    template <typename Visit> void for_each_bucket_row(Point from, Point to, Visit visit) const {
        constexpr double margin = 1e-4;
        const double per_cell = 1.0 / (1 << m_shift);
        const Point top = (from.y <= to.y ? from : to) * per_cell;
        const Point bottom = (from.y <= to.y ? to : from) * per_cell;
        const int first_row = index_of(top.y - margin);
        const int last_row = index_of(bottom.y + margin);
        const bool is_level = first_row == last_row || bottom.y - top.y < margin;
        const double slope = is_level ? 0 : (bottom.x - top.x) / (bottom.y - top.y);
        for (int row = std::max(first_row, m_buckets.top);
             row <= std::min(last_row, m_buckets.bottom - 1); ++row) {
            const double enters = top.x + slope * std::max(row - margin - top.y, 0.0);
            const double leaves = bottom.x - slope * std::max(bottom.y - (row + 1 + margin), 0.0);
            const int first = std::max(index_of(std::min(enters, leaves) - margin), m_buckets.left);
            const int last =
                std::min(index_of(std::max(enters, leaves) + margin), m_buckets.right - 1);
            if (first <= last) {
                visit(row, first, last);
            }
        }
    }

    // A bucket's side is 2 to this power. Stored shards have a fingerprint of the buckets.
    int m_shift = 3;
    Window m_buckets;
    std::vector<std::uint32_t> m_starts; // into the entries, for each bucket and one more
    Page m_entries;
    Page m_floats;
    SegmentEnds m_ends; // of the entries, in those floats
    std::vector<Page> m_vertices;
    std::span<Segment> m_room; // in the last of those
    std::vector<Patch> m_patches;
    std::uint32_t m_given_vertices = 0;
    std::vector<Terms> m_terms;
    std::vector<std::string> m_rules;
    double m_min_angle = 0;
    double m_approach = 0;
    bool m_has_clearances = false;
};

} // namespace corridor
