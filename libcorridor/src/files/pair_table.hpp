#pragma once

#include "files/place_finder.hpp"
#include "routing/pair.hpp"

namespace corridor {

/// The rows of a table of id, from_x, from_y, to_x and to_y. Without an id column, rows are
/// numbered from 1.
std::vector<Pair> read_pairs(const Context& context, const std::string& path,
                             const PlaceFinder& places);

/// Text that differs between any two different lists of pairs of cells.
std::string describe(const std::vector<Pair>& pairs);

} // namespace corridor
