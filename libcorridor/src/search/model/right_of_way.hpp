#pragma once

#include "search/model/term.hpp"

namespace corridor {

/// Keeps a strip `width` metres wide clear of the impassable cells of `ground`, and prices the
/// ground across it. `ground` has no corridor, since that holds only the centre line.
TermPtr right_of_way_term(CachedRasterPtr ground, double width);

} // namespace corridor
