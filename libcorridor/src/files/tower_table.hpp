#pragma once

#include "base/context.hpp"
#include "route/towers.hpp"

namespace corridor {

/// As corridor-facility(5) defines it.
std::vector<TowerType> read_tower_table(const Context& context, const std::string& path);

} // namespace corridor
