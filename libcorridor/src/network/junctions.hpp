#pragma once

#include "network/tree.hpp"

namespace corridor {

/// A tree of straight legs, with its junctions where they cost least and none within the approach
/// of a crossing, if there is room. Junctions come and go as that pays, and the bends and the ends
/// beside them follow.
Tree with_junctions_moved(Tree tree, const Terminals& terminals, const Objective& objective);

/// The cells of the junctions that are within the approach of a crossing on one of their links.
Path junctions_in_approaches(const Tree& tree, const Terminals& terminals,
                             const Objective& objective);

} // namespace corridor
