#pragma once

#include "plane/cell.hpp"

#include <span>

namespace corridor {

/// The steps to a cell's 4, 8, 16 or 32 neighbours, shortest first. Move `m ^ 1` undoes move `m`.
std::span<const Cell> moves_for(int neighbours);

/// The most columns or rows that one of those moves spans.
constexpr int reach_for(int neighbours) { return neighbours <= 8 ? 1 : neighbours / 16 + 1; }

} // namespace corridor
