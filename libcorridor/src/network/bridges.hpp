#pragma once

#include "network/greedy_tree.hpp"

namespace corridor {

/// Joins parts of a forest that steps left apart, by alignments, to the part of terminal `chief`.
/// Legs have every direction, and so pass where steps cannot. Returns whether it joined any.
bool add_bridges(Forest& forest, std::size_t chief, const Terminals& terminals,
                 const Objective& objective, const Context& context);

} // namespace corridor
