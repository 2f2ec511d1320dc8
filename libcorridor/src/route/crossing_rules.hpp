#pragma once

#include "grid/grid.hpp"
#include "grid/region.hpp"
#include "route/crossing_index.hpp"
#include "route/leg.hpp"

#include <memory>
#include <mutex>
#include <unordered_set>

namespace corridor {

/// Crossing lines that are also a place where routes end. A route that ends at the centre of a
/// cell has stopped at the line, and what it would cross from there on does not count.
struct JoinedLines {
    std::unordered_set<std::uint32_t> segments;
    Region cells;
};

/// The crossing lines that a search minds, and how much.
struct CrossingRules {
    std::shared_ptr<const CrossingIndex> lines{}; ///< null for none
    double weight = 1;                            ///< multiplies their costs
    // No line asks for more than these.
    double min_angle = 0;
    double approach = 0;
    bool are_minded = false; ///< also where a file records that it had lines, which are not at hand

    std::vector<std::shared_ptr<const JoinedLines>> joined{};

    friend bool operator==(const CrossingRules&, const CrossingRules&) = default;

    /// All that the lines ask for.
    static CrossingRules of(std::shared_ptr<const CrossingIndex> lines) {
        const CrossingIndex& index = *lines;
        return {std::move(lines), 1, index.greatest_min_angle(), index.longest_approach(), true};
    }

    /// For routes that end in `cells`, on the lines of a place. A line may be one point.
    CrossingRules joining(const std::vector<Line>& place, const Region& cells) const;
    bool is_joined(const CrossingIndex::Segment& segment) const {
        return std::ranges::any_of(
            joined, [&](const auto& one) { return one->segments.contains(segment.id); });
    }
    /// The metres from each end of a route to where it meets a line that it joins there.
    Joins joins_of(const Line& line, const Grid& grid) const;

    /// Whether a segment may be crossed in a direction, by its angle alone.
    bool allows(const CrossingIndex::Segment& segment, Point direction,
                const CellScale& scale) const;

    /// What a leg pays; infinite if it is barred. Where it ends on a line it pays half, and the
    /// next leg pays the rest.
    double price(const Leg& leg, const Grid& grid) const;

    /// Where a leg pays, in order, and how much, whatever its angles.
    std::vector<std::pair<Point, double>> charges(const Leg& leg) const;

    /// Of a whole route.
    std::int64_t count(const Line& line) const;
};

/// The crossing lines of a site. They are read when first needed, and never all held twice.
class CrossingLines {
  public:
    /// `give` passes each line to a sink. `name` is for messages.
    CrossingLines(std::function<void(const CrossingIndex::Sink&)> give, Grid grid,
                  std::string name = "")
        : m_give(std::move(give)), m_grid(std::move(grid)), m_name(std::move(name)) {}

    /// With those that close their gaps.
    std::vector<CrossingLine> all() const;
    /// Throws UsageError if some have an approach, unless the search `keeps_approaches`.
    CrossingRules rules(bool keeps_approaches) const;

  private:
    std::function<void(const CrossingIndex::Sink&)> m_give;
    Grid m_grid;
    std::string m_name;
    mutable std::mutex m_mutex;
    mutable CrossingRules m_rules;
};

} // namespace corridor
