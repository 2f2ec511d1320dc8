#pragma once

#include "grid/grid.hpp"
#include "route/leg.hpp"
#include "search/model/crossing_index.hpp"

#include <memory>

namespace corridor {

/// The crossing lines that a search minds, and how much.
struct CrossingRules {
    std::shared_ptr<const CrossingIndex> lines{}; ///< null for none
    double weight = 1;                            ///< multiplies their costs
    // No line asks for more than these.
    double min_angle = 0;
    double approach = 0;

    /// All that the lines ask for.
    static CrossingRules of(std::shared_ptr<const CrossingIndex> lines) {
        const CrossingIndex& index = *lines;
        return {std::move(lines), 1, index.greatest_min_angle(), index.longest_approach()};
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

} // namespace corridor
