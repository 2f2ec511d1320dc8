#pragma once

#include "network/tree.hpp"

#include <cstdint>

namespace corridor {

/// The cheapest tree that annealing finds from `start`. A move takes out a few neighbouring links,
/// and joins the parts that are left exactly, sometimes under a surcharge on the ground that the
/// links had. The result does not depend on the threads.
Tree annealed_tree(const Objective& objective, const Terminals& terminals, Tree start,
                   std::uint64_t seed, const Context& context);

} // namespace corridor
