#pragma once

#include "stats/study.hpp"

// Routes can be compared only under one design.

namespace corridor {

/// That of the first set that records one, with what is `given` in place of its parts. Warns of
/// each set that was found under another. `baseline` comes last, and may be null.
Design one_design(std::span<const RouteSet> sets, const RouteSet* baseline,
                  const GivenDesign& given, const Context& context);

/// Gives all the routes of a group the bend cost that the first one's search chose, or else
/// `otherwise`, unless the design has its own.
void share_bend_cost(Study& study, const Group& group, std::optional<double> otherwise,
                     const Context& context);

/// Warns of each limit and price that is left out, and of stated objectives that do not come out
/// again. A group whose objectives cannot be worked out, and which is as its one file states it,
/// keeps those that are stated. `is_given` if any price replaces the files'.
void compare_with_files(Study& study, bool is_given, const Context& context);

} // namespace corridor
