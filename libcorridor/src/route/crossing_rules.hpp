#pragma once

#include "grid/grid.hpp"
#include "route/crossing_index.hpp"
#include "route/leg.hpp"

#include <memory>
#include <mutex>

namespace corridor {

/// The crossing lines that a search minds, and how much.
struct CrossingRules {
    std::shared_ptr<const CrossingIndex> lines{}; ///< null for none
    double weight = 1;                            ///< multiplies their costs
    // No line asks for more than these.
    double min_angle = 0;
    double approach = 0;
    bool are_minded = false; ///< also where a file records that it had lines, which are not at hand

    friend bool operator==(const CrossingRules&, const CrossingRules&) = default;

    /// All that the lines ask for.
    static CrossingRules of(std::shared_ptr<const CrossingIndex> lines) {
        const CrossingIndex& index = *lines;
        return {std::move(lines), 1, index.greatest_min_angle(), index.longest_approach(), true};
    }

    /// Whether a segment may be crossed in a direction, by its angle alone.
    bool allows(const CrossingIndex::Segment& segment, Point direction,
                const CellScale& scale) const;

    /// What a leg pays; infinite if it is barred. Where it ends on a line it pays half, and the
    /// next leg pays the rest.
    double price(const Leg& leg, const Grid& grid) const;

    /// Of a whole route.
    std::int64_t count(const Line& line) const;
};

/// The crossing lines of a site. They are read when first needed, and never all held twice.
class CrossingLines {
  public:
    /// `give` passes each line to a sink. `name` is for messages.
    CrossingLines(std::function<void(const CrossingIndex::Sink&)> give, const Window& cells,
                  std::string name = "")
        : m_give(std::move(give)), m_cells(cells), m_name(std::move(name)) {}

    std::vector<CrossingLine> all() const;
    /// Throws UsageError if some have an approach, unless the search `keeps_approaches`.
    CrossingRules rules(bool keeps_approaches) const;

  private:
    std::function<void(const CrossingIndex::Sink&)> m_give;
    Window m_cells;
    std::string m_name;
    mutable std::mutex m_mutex;
    mutable CrossingRules m_rules;
};

} // namespace corridor
