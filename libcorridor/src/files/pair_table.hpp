#pragma once

#include "files/place_finder.hpp"
#include "routing/pairs.hpp"

namespace corridor {

struct TableLayout;
TableLayout pairs_layout();

/// The rows of a table of id, from_x, from_y, to_x and to_y. Without an id column, rows are
/// numbered from 1.
std::vector<Pair> read_pairs(const Context& context, const std::string& path,
                             const PlaceFinder& places);

/// Moves the ends of a snapped pair to where they join, and says whether that moved them. Threads
/// may share it. It refers to `places`.
std::function<bool(Pair&)> snapping_again(const PlaceFinder& places);

} // namespace corridor
