#pragma once

#include "base/context.hpp"
#include "route/crossing_rules.hpp"
#include "route/route.hpp"

// A search finds any gap in a line that is dear to cross.
namespace corridor {

/// In cells, the widest gap that is taken for a slip in digitising.
double widest_closed_gap(const Grid& grid);

/// What closes the gaps at the loose ends of `lines`, which are those of the index: to another line
/// within `widest` cells, or to the edge of `cells` from the last row or column.
std::vector<CrossingIndex::Patch>
patches_for(const CrossingIndex& index, std::span<const std::span<CrossingIndex::Segment>> lines,
            const Window& cells, double widest);

/// Warns if a route passes for nothing between the loose end of a line and more of its rule or
/// impassable ground just ahead, where those are nearer than a cell or than the right of way is
/// wide. Warns too if it stops short of a line that it joins, with another in between.
void warn_of_gaps(const Route& route, const CrossingRules& rules, double row_width,
                  const CachedRaster& ground, const Context& context);

} // namespace corridor
